using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Tests.Circuits;

public sealed class TrainingRecordTests
{
    private static readonly DeviceParameters Device = new(new DeviceModel { CrossKerrHz = 14_000, QubitMixer = new Mixer(1.02, 0.01) });

    private static readonly Circuit Trained = Repository.ExampleCircuit with
    {
        Training = new TrainingRecord(Device, new PulseTiming(100, 55, 10), 0.38, 0.86, 0.75, "default", ulong.MaxValue),
    };

    [Fact]
    public void The_record_survives_the_file() =>
        Assert.Equal(Trained.Training, CircuitFile.Parse(CircuitFile.ToJson(Trained), "c.json").Training);

    [Fact]
    public void A_fault_in_the_record_is_named_by_its_path()
    {
        string json = CircuitFile.ToJson(Trained);

        Expect.Refusal(
            () => CircuitFile.Parse(json.Replace("t1_us\": 30", "t1\": 30", StringComparison.Ordinal), "c.json"),
            "training.calibration.t1");
        Expect.Refusal(
            () => CircuitFile.Parse(json.Replace($"{ulong.MaxValue}", "-1", StringComparison.Ordinal), "c.json"), "training.seed", "-1");
    }

    [Fact]
    public void What_the_compiler_makes_up_for_does_not_date_a_circuit() => Assert.Null(
        Trained.StaleWarning(
            Device.WithModel(m => m with { PiAmplitude = 0.6, DisplacementScale = 30, QubitFrequencyHz = 7.31e9, CrossKerrHz = 14_100 })));

    [Fact]
    public void A_new_cross_kerr_or_gap_does()
    {
        DeviceParameters moved = Device.WithModel(m => m with { CrossKerrHz = 12_000 }).WithControls(c => c with { EcdGapNs = 25 });

        Assert.Equal(
            [new Departure("cross_kerr_hz", 14_000, 12_000), new Departure("ecd_gap_ns", 10, 25)], Trained.Training!.DeparturesOf(moved));
        Expect.Mentions(Trained.StaleWarning(moved)!, "cross_kerr_hz was 14000 and is now 12000", "qcds train");
        Assert.Null(Repository.ExampleCircuit.StaleWarning(moved));
    }
}
