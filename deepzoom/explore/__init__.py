"""Find places worth looking at."""
