"""What the readers share: decoding, numbers, rows, headers and the wording of errors."""
