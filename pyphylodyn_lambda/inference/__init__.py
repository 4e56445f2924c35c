"""What the engines share, and a folder for each engine. No engine imports another."""
