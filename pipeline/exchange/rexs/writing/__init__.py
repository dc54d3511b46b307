"""From a workflow to a REXS model."""
