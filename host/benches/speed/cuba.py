"""Runs one second of CUBA in NEST on two threads, with the neuron model that is named, and prints its seconds."""

import sys
import time

import nest

NEURONS: int = 4000
EXCITATORY: int = 3200
PARAMETERS: dict[str, float] = {
    "C_m": 250.0,
    "tau_m": 20.0,
    "tau_syn_ex": 5.0,
    "tau_syn_in": 10.0,
    "t_ref": 5.0,
    "E_L": -49.0,
    "V_reset": -60.0,
    "V_th": -50.0,
}


def seconds(model: str) -> float:
    """The wall time of the run, without its set-up."""
    nest.set(local_num_threads=2, resolution=0.1, rng_seed=1)
    neurons = nest.Create(model, NEURONS, params=PARAMETERS)
    neurons.V_m = nest.random.uniform(-60.0, -50.0)
    for sources, weight in [(neurons[:EXCITATORY], 20.25), (neurons[EXCITATORY:], -112.5)]:
        nest.Connect(sources, neurons, {"rule": "pairwise_bernoulli", "p": 0.02}, {"weight": weight, "delay": 0.1})
    with nest.RunManager():
        began = time.perf_counter()
        nest.Run(1000.0)
        return time.perf_counter() - began


if __name__ == "__main__":
    print(seconds(sys.argv[1]))
