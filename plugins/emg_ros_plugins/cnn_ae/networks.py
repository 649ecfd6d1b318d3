"""The layers, in PyTorch. Only training imports this."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import torch
from torch import nn

from emg_ros_plugins.cnn_ae.settings import CnnSettings

# (kernel, stride, padding), each as (rows, channels). A 53 × 8 image becomes 19 × 4, then 8 × 4.
CONVOLUTIONS = (((16, 2), (2, 2), (0, 0)), ((8, 3), (2, 1), (2, 1)), ((3, 3), (1, 1), (1, 1)))


class Networks(NamedTuple):
    trunk: nn.Sequential
    """From images to deep features."""
    head: nn.Sequential
    """From deep features to class scores."""
    autoencoder: nn.Sequential


def make_trunk(rows: int, channels: int, settings: CnnSettings) -> nn.Sequential:
    """Three convolutions and two fully connected layers. Kernels shrink to fit a small image."""
    trunk, planes = nn.Sequential(), 1
    for (kernel, stride, padding), filters in zip(CONVOLUTIONS, settings.filters, strict=True):
        # Rows that a kernel would only ever see as padding would cost time and learn nothing.
        above = padding[0] if rows > 1 else 0
        # A stride of two would drop the last of an odd number of channels.
        beside = padding[1] or channels % stride[1]
        height = min(kernel[0], rows + 2 * above)
        trunk.append(nn.Conv2d(planes, filters, (height, kernel[1]), stride, (above, beside)))
        trunk.append(nn.LeakyReLU())
        rows = (rows + 2 * above - height) // stride[0] + 1
        channels = (channels + 2 * beside - kernel[1]) // stride[1] + 1
        planes = filters
    hidden, deep = settings.widths
    dense = nn.Linear(planes * rows * channels, hidden)
    trunk.extend([nn.Flatten(), dense, nn.LeakyReLU(), nn.Dropout(settings.dropout)])
    return trunk.extend([nn.Linear(hidden, deep), nn.LeakyReLU()])


def make_autoencoder(inputs: int, widths: tuple[int, ...]) -> nn.Sequential:
    layers: list[nn.Module] = []
    for before, after in itertools.pairwise((inputs, *widths, *widths[-2::-1], inputs)):
        layers += [nn.Linear(before, after), nn.LeakyReLU()]
    return nn.Sequential(*layers[:-1])


class Centres:
    """The class centres c of the centre loss (Bu et al., equations 8 to 10)."""

    RATE = 0.5

    def __init__(self, classes: int, width: int) -> None:
        self.points = torch.zeros(classes, width)

    def loss(self, deep: torch.Tensor, labels: torch.Tensor) -> torch.Tensor:
        """Σ ‖x − c‖² / 2N"""
        return (deep - self.points[labels]).square().sum() / (2 * len(labels))

    def update(self, deep: torch.Tensor, labels: torch.Tensor) -> None:
        """c ← c − α · Σ (c − x) / (1 + n), over the n rows of its class."""
        members = nn.functional.one_hot(labels, len(self.points)).T.float()
        counts = members.sum(dim=1, keepdim=True)
        self.points -= self.RATE * (counts * self.points - members @ deep.detach()) / (1 + counts)
