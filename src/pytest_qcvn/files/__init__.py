"""Reading what users save or type: text, strict YAML, bench files and correction tables."""
