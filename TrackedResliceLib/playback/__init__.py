"""Playing a recording into a scene, and a generated phantom and recording to try things on."""
