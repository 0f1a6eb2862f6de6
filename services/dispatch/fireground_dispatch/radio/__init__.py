"""Takes the calls that Trunk Recorder hears on the radio system."""
