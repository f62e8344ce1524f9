"""What the panel brings into a scene: recordings, electrodes and Try it."""
