"""Text, tables, panels, drawings of frames and explorers, which all the pages use."""
