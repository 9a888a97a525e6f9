import random

import networkx as nx

from hopfqft.foundations.connectivity import connected_parts


def test_parts_are_those_of_networkx_in_the_order_of_their_first_nodes():
    chance = random.Random(0)
    for _ in range(200):
        nodes = chance.sample(range(12), chance.randrange(12))
        links = [(chance.randrange(12), chance.randrange(12)) for _ in range(chance.randrange(14))]
        network = nx.Graph(links)
        network.add_nodes_from(nodes)
        expected = sorted(nx.connected_components(network.subgraph(nodes)), key=lambda p: min(map(nodes.index, p)))
        assert list(map(sorted, connected_parts(nodes, links))) == list(map(sorted, expected))


def test_a_long_chain_is_followed_from_its_first_node():
    assert connected_parts(range(10**4), [(n + 1, n) for n in range(10**4 - 1)]) == [list(range(10**4))]
