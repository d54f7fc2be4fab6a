"""What a lab says about itself: the bench file, signal paths, uncertainty budgets and report details."""
