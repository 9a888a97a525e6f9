"""What every layer needs: errors, argument checks, dispatch, names and the labelling of graphs."""
