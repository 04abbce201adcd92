//! Reading networks.

use crate::network::{Network, Start, files};

const NEURONS: &str = "id,v_init,i_ext\n2,-55.5,1800\n10,-60,0\n1,-51.25,-3\n";
const SYNAPSES: &str = "source,target,weight,delay\n1,2,200,1.5\n10,1,-600,0.8\n2,2,20.25,3\n";

fn read(neurons: &str, synapses: &str) -> Result<Network, String> {
    let folder = tempfile::tempdir().unwrap();
    let paths = [("neurons.csv", neurons), ("synapses.csv", synapses)].map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    files::read(&paths[0], Some(&paths[1])).map_err(|error| error.to_string().replace(&prefix, ""))
}

#[test]
fn neurons_are_the_same_however_they_are_written() {
    let wanted = [(-51.25, -3.0), (-55.5, 1800.0), (-60.0, 0.0)].map(|(v, i_ext)| Start { v_init: Some(v), i_ext });
    for text in [
        NEURONS,
        "\u{feff}Layer 4\r\n\r\nID;V init (mV);I_ext [pA]\r\n1;-51,25;-3\r\n;;\r\n2;-55,5;1.800,0\r\n10;-60;0\r\n",
        "i_ext\tremark\tneuron\tV_m\n-3\tfirst\t1\t\u{2212}51.25\n1 800\t\t2\t-55.5 mV\n0\t\t10\t-6e1\n",
        "# v_init id i_ext\n-51.25 1.0e+00 -3\n-55.5 2.0e+00 1800 # driven\n-60 1.0e+01 0\n",
        ",id,v_init,i_ext\n0,1.0,-51.25,-3\n1,2.0,-55.5,\"1,800.00\"\n,id,v_init,i_ext\n2,10.0,-60,+0\n",
        "\"id\" \"v_init\" \"i_ext\"\n\"1\" 1 -51.25 -3\n\"2\" 2 -55.5 1800\n\"3\" 10 -60 0\n",
        "id,v_init,i_ext\n-,mV,[pA]\n1,-51.25,-3\n2,-55.5,1800\n10,-60,0\n",
        "10,-60,0\n2,-55.5,1800\n1,-51.25,-3",
    ] {
        let network = read(text, SYNAPSES).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(network.neurons, wanted, "{text}");
        assert_eq!([0, 1, 2].map(|number| network.id(number)), ["1", "2", "10"], "{text}");
    }
}

#[test]
fn synapses_are_the_same_however_they_are_written() {
    for text in [
        SYNAPSES,
        "delay_ms;post;pre;weight_pA\n1,5;2;1;200\n0,8;1;10;-600\n3;2;2;20,25\n",
        "1.0 2.0 200 1.500\n10.0 1.0 -600 0.800\n2.0 2.0 20.25 3.000\n",
    ] {
        let synapses = read(NEURONS, text).unwrap_or_else(|error| panic!("{text}: {error}")).synapses;
        assert_eq!((synapses.count(), synapses.least_delay()), (3, 0.8), "{text}");
    }
}

#[test]
fn what_is_decided_or_skipped_is_noted() {
    for (synapses, note) in [
        ("source,target,weight,delay\n", "no synapses"),
        ("source,target,weight,delay\n1,2,-0.0,1\n", "1 of the synapses have a weight of 0"),
        ("source,target,weight,delay,kind\n1,2,3,1,AMPA\n", "ignored the column `kind`"),
        ("source,target,weight,delay\n1,2,3,1\n#2,1,3,1\n", "starts line 3 for a comment"),
        ("1,2,3,1\n", "took the columns for source, target, weight, delay"),
    ] {
        let notes = read(NEURONS, synapses).unwrap().notes;
        assert!(notes.iter().any(|line| line.contains("synapses.csv") && line.contains(note)), "{notes:?}");
    }
}

#[test]
fn a_bad_synapse_is_named_with_its_line() {
    for (row, problem) in [
        ("1,7,200,1", "the target `7` is not a neuron of neurons.csv"),
        ("02,1,200,1", "the source `02` is not a neuron of neurons.csv; did you mean `2`?"),
        ("1,2,200,-0.1", "the delay `-0.1` is negative"),
        ("1,2,200", "the delay is missing"),
        ("1,2,NaN,1", "the weight `NaN` is not a number"),
        ("1,2,200,inf", "the delay `inf` is not a number"),
        ("1,2,200,1 s", "the delay `1 s` is not a number of ms"),
        ("1,2,1.2.3,1", "the weight `1.2.3` is not a number"),
        ("1,2,1e300,1", "the weight `1e300` is too large"),
        ("1,2,200,1,5", "5 cells for 4 columns"),
        ("1,2,\"1,200\",1", "`1,200` may have a thousands separator or a fraction"),
        ("#REF!,2,200,1\n#N/A,2,200,1", "a spreadsheet error"),
    ] {
        let error = read(NEURONS, &format!("{SYNAPSES}{row}\n")).err().unwrap();
        assert!(error.starts_with(&format!("synapses.csv, line 5: {problem}")), "{error}");
    }
}

#[test]
fn a_bad_table_of_neurons_is_named_with_its_line() {
    for (text, problem) in [
        ("id,v_init,i_ext\n", ": no data"),
        ("id,v_init,i_ext\n1,-60,0\n2,-60,0\n1.0,-60,0\n", ", line 4: the neuron `1` is already on line 2"),
        ("id,v_init,i_ext\n1,-60,0\nTotal,-60,0\n", ", line 3: the id `Total` stands in place of a number"),
        ("id;v_init;i_ext\n1;-60,5;1.800\n", ", line 2: `1.800` may have a thousands separator"),
        ("id,v_init\n1,-60\n", ", line 1: no column is the i_ext"),
        ("id,v_inti,i_ext\n1,-60,0\n", ", line 1: no column is the v_init, though one is `v_inti`"),
        ("id,v_init,i_ext (nA)\n1,-60,0\n", ", line 1: no column is the i_ext in pA"),
        ("id,v_init,i_ext,ID\n1,-60,0,2\n", ", line 1: columns 1 and 4 are both the id"),
        ("1,-60\n", ", line 1: 2 columns and no header"),
    ] {
        let error = read(text, SYNAPSES).err().unwrap();
        assert!(error.starts_with(&format!("neurons.csv{problem}")), "{error}");
    }
}

#[test]
fn delays_in_seconds_are_refused() {
    for header in ["delay (s)", "delay_s", "delay\n,,pA,s"] {
        let error = read(NEURONS, &format!("source,target,weight,{header}\n1,2,200,0.0015\n")).err().unwrap();
        assert!(error.starts_with("synapses.csv, line "), "{error}");
    }
}

#[test]
fn ids_may_be_names() {
    let neurons = "id,v_init,i_ext\nAVAR,-60,0\nAVAL,-55,0\n";
    assert_eq!(read(neurons, "AVAL,AVAR,5,1\n").unwrap().id(0), "AVAL");
    assert!(read(neurons, "AVAL,avar,5,1\n").err().unwrap().ends_with("did you mean `AVAR`?"));
}
