"""The sections that bring something into the scene: recordings, electrodes and Try it."""
