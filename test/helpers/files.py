"""Writing a recording as the plain CSV."""

import csv


def write_csv(path, recording):
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["time", *(f"ch{i + 1}" for i in range(recording.channels)), "label"])
        for i, (row, label) in enumerate(zip(recording.samples, recording.labels, strict=True)):
            writer.writerow([i / recording.rate, *row.tolist(), label])
    return path
