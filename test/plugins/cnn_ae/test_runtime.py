"""A model file must not make onnxruntime read other files or run other operators."""

import numpy as np
import pytest

from emg_ros import EmgError
from emg_ros_plugins.cnn_ae.runtime import INPUT, OUTPUTS, Network, check_inert

onnx = pytest.importorskip("onnx", reason="building a graph needs onnx, from the extra `deep`")
helper = onnx.helper


def graph():
    def described(name):
        return helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, None)

    nodes = [helper.make_node("Flatten", [INPUT], ["flat"])]
    nodes += [helper.make_node("Gemm", ["flat", "w"], [name], transB=1) for name in OUTPUTS]
    weights = [onnx.numpy_helper.from_array(np.ones((1, 4), np.float32), "w")]
    body = helper.make_graph(nodes, "g", [described(INPUT)], [*map(described, OUTPUTS)], weights)
    return helper.make_model(body, opset_imports=[helper.make_opsetid("", 13)], ir_version=7)


def test_a_plain_graph_runs_on_one_thread_that_does_not_spin():
    network = Network(graph().SerializeToString())
    options = network._session.get_session_options()
    assert network.run(np.ones((1, 2, 2), np.float32))[0].tolist() == [[4]]
    assert options.intra_op_num_threads == options.inter_op_num_threads == 1
    assert options.get_session_config_entry("session.intra_op.allow_spinning") == "0"


def external_weights(model):
    onnx.external_data_helper.set_external_data(model.graph.initializer[0], "weights.bin")


def custom_domain(model):
    model.graph.node[0].domain = "example"


def custom_operator_set(model):
    model.opset_import.append(helper.make_opsetid("example", 1))


def other_operator(model):
    model.graph.node[0].op_type = "Loop"


def subgraph(model):
    model.graph.node[0].attribute.append(helper.make_attribute("body", graph().graph))


def function(model):
    model.functions.add(name="Gemm")


def wide_pads(model):
    model.graph.node[0].attribute.append(helper.make_attribute("pads", [10**6] * 4))


def many_layers(model):
    model.graph.node.extend([model.graph.node[0]] * 100)


@pytest.mark.parametrize(
    "change",
    [
        external_weights,
        custom_domain,
        custom_operator_set,
        other_operator,
        subgraph,
        function,
        wide_pads,
        many_layers,
    ],
)
def test_anything_but_plain_layers_is_refused(change):
    model = graph()
    change(model)
    with pytest.raises(EmgError, match="its network"):
        Network(model.SerializeToString())


def test_a_graph_that_is_cut_short_is_no_onnx():
    with pytest.raises(ValueError, match="not ONNX"):
        check_inert(graph().SerializeToString()[:40])
