"""One question a file. Each declares its inputs, and turns an observation into a frozen result."""
