"""From a REXS model to a workflow."""
