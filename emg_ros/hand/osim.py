"""The hand as an OpenSim 4 model. Writing it needs no OpenSim."""

from __future__ import annotations

import warnings
from xml.etree.ElementTree import Element, SubElement

from scipy.spatial.transform import Rotation

from emg_ros.hand.kinematics import Placement, shape_frame, turn_z_to
from emg_ros.hand.markup import SKIN, document, numbers
from emg_ros.hand.skeleton import BASE, FINGERTIPS, ORIGIN, SEGMENTS, Segment, Shape, Vector
from emg_ros.support.arrays import Array

# OpenSim's cylinders run along y, and ours along z.
_Y_TO_Z = Rotation.from_euler("x", 90, degrees=True).as_matrix()


def hand_osim() -> str:
    root = Element("OpenSimDocument", Version="40000")
    model = SubElement(root, "Model", name="emg_ros_hand")
    _fill(model, length_units="meters", force_units="N")
    bodies, joints, markers = (
        SubElement(SubElement(model, f"{kind}Set", name=f"{kind.lower()}set"), "objects")
        for kind in ("Body", "Joint", "Marker")
    )
    for segment in SEGMENTS:
        _add_body(bodies, segment)
        _add_joint(joints, segment)
    for name, (body, place) in FINGERTIPS.items():
        marker = SubElement(markers, "Marker", name=name)
        _fill(marker, socket_parent_frame=_path(body), location=numbers(place))
    return document(root)


def _path(body: str) -> str:
    return "/ground" if body == BASE else f"/bodyset/{body}"


def _fill(element: Element, **children: str) -> None:
    for tag, text in children.items():
        SubElement(element, tag).text = text


def _add_frame(owner: Element, name: str, parent: str, at: Vector | Array, turn: Array) -> Element:
    frame = SubElement(owner, "PhysicalOffsetFrame", name=name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Gimbal lock")  # Any of the equal solutions will do.
        angles = Rotation.from_matrix(turn).as_euler("XYZ")
    _fill(frame, socket_parent=parent, translation=numbers(at), orientation=numbers(angles))
    return frame


def _add_body(bodies: Element, segment: Segment) -> None:
    body = SubElement(bodies, "Body", name=segment.name)
    # The model is for kinematics; OpenSim only needs the masses not to be zero.
    _fill(body, mass="0.01", mass_center="0 0 0", inertia="1e-6 1e-6 1e-6 0 0 0")
    components = SubElement(body, "components")
    for number, shape in enumerate(segment.shapes):
        _add_shape(components, f"{segment.name}_{number}", shape, shape_frame(shape))


def _add_shape(components: Element, name: str, shape: Shape, place: Placement) -> None:
    frame = _add_frame(components, name, "..", place.position, place.rotation @ _Y_TO_Z)
    kind = "Cylinder" if shape.length else "Sphere"
    solid = SubElement(SubElement(frame, "attached_geometry"), kind, name=f"{name}_shape")
    _fill(SubElement(solid, "Appearance"), color=numbers(SKIN))
    _fill(solid, socket_frame="..", radius=str(shape.radius))
    if shape.length:
        _fill(solid, half_height=str(shape.length / 2))


def _add_joint(joints: Element, segment: Segment) -> None:
    joint = SubElement(joints, "PinJoint", name=f"{segment.name}_joint")
    _fill(joint, socket_parent_frame="in_parent", socket_child_frame="in_child")
    coordinate = SubElement(SubElement(joint, "coordinates"), "Coordinate", name=segment.coordinate)
    _fill(coordinate, default_value="0", range=numbers(segment.limits), clamped="true")
    # A pin joint turns about z, so both of its frames point z along the axis.
    frames, turn = SubElement(joint, "frames"), turn_z_to(segment.axis)
    _add_frame(frames, "in_parent", _path(segment.parent), segment.origin, turn)
    _add_frame(frames, "in_child", _path(segment.name), ORIGIN, turn)
