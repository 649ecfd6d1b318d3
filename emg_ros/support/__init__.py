"""Small tools that know nothing of EMG: errors, files, options and progress."""
