"""The parts from which every rule draws a boat, in metres, and the paint that turns them into SVG."""
