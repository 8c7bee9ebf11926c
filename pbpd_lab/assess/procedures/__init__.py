"""Linear and nonlinear static procedures of assessment, and the behavior factor."""
