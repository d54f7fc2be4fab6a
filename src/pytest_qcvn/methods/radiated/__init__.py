"""Field strength and e.r.p., on a test site or in a test fixture."""
