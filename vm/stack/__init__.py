"""The stack VM. It turns each routine into a Python function when that is first called."""
