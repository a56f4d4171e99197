"""What all compiled code rests on. Private."""
