"""Small Plus recordings in which the stylus stands at x = its frame number."""


def pose(x):
    return f"1 0 0 {x} 0 1 0 20 0 0 1 30 0 0 0 1"


def stylus_frames(times):
    return [
        {"StylusToTrackerTransform": pose(index), "StylusToTrackerTransformStatus": "OK", "Timestamp": time}
        for index, time in enumerate(times)
    ]


def _fields(frames, separator):
    return "".join(
        f"Seq_Frame{index:04d}_{key}{separator}{value}\n"
        for index, frame in enumerate(frames)
        for key, value in frame.items()
        if value is not None
    )


def meta_image_text(frames, dataFile="LOCAL"):
    """Frame 0's fields start on line 4."""
    start = f"ObjectType = Image\nNDims = 3\nDimSize = 0 0 {len(frames)}\n"
    return f"{start}{_fields(frames, ' = ')}ElementDataFile = {dataFile}\n"


def nrrd_text(frames):
    return f"NRRD0004\n# a comment\ndimension: 3\nsizes: 0 0 {len(frames)}\n{_fields(frames, ':=')}\n"
