"""The Myo armband, through Bluetooth or through its own dongle."""
