"""From what users type to internal objects, with errors that name the cause. Internal."""
