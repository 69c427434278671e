using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Tests.Circuits;

public sealed class ShapedProtocolTests
{
    private const string Silence = """{"rabi_re": 0, "rabi_im": 0, "push_re": 0, "push_im": 0}""";

    private static readonly string Fixture = File.ReadAllText(Repository.PathOf("tests/Qcds.Lab.Core.Tests/fixtures/shaped-v1.json"));

    private static readonly Circuit Trained = ShapedReference.Protocol with
    {
        Training = new TrainingRecord(ShapedReference.Device, new PulseTiming(100, 55, 10), 0.5, 0.94, 0.87, "shaped", 7),
    };

    [Fact]
    public void The_first_version_opens_whole_and_is_written_as_it_was()
    {
        Circuit protocol = CircuitFile.Parse(Fixture, "s.json");

        ShapedDrives drives = protocol.Drives!;
        Assert.Equal([0, new Complex(0.01, -0.02), 0], drives.Before.RabiRadiansPerNs.ToArray());
        Assert.Equal([0, new Complex(-0.1, -0.025), new Complex(-0.2, -0.1), 0], drives.After.PushPerNs.ToArray());
        Assert.Equal(
            new DriveLimits { Displacement = 12, RabiOverPiPulse = 0.5, BandwidthHz = 2e8, PushOverFullScale = 0.9 }, drives.Limits);
        Assert.Equal(Fixture, CircuitFile.ToJson(protocol));
    }

    [Fact]
    public void The_longest_protocol_reads_back_to_the_last_bit_with_its_record()
    {
        SeededRandom random = new(1);
        Complex[] Nodes() =>
            [0, .. Enumerable.Range(1, 2399).Select(_ => new Complex(-random.NextDouble(), -random.NextDouble()) / 1e4), 0];
        DrivePair Half() => new([.. Nodes()], [.. Nodes()]);
        Circuit written = Trained with { Drives = new ShapedDrives(Half(), Half(), new DriveLimits()) };

        string json = CircuitFile.ToJson(written);
        Circuit read = CircuitFile.Parse(json, "long.json");

        Assert.InRange(json.Length, 0, Limits.MaxDocumentBytes);
        Assert.Equal(written.Drives.Before.PushPerNs.ToArray(), read.Drives!.Before.PushPerNs.ToArray());
        Assert.Equal(written.Drives.After.RabiRadiansPerNs.ToArray(), read.Drives.After.RabiRadiansPerNs.ToArray());
        Assert.Equal(written.Training, read.Training);
    }

    [Theory]
    [InlineData("shaped/1", "shaped/2", "format", "\"qcds-shaped/1\"")]
    [InlineData("2.5", "1.25", "node_ns", "2.5 ns")]
    [InlineData("0.125", "\"0.125\"", "before[1].push_im", "not a finite number")]
    [InlineData("0.125", "1e300", "before[1].push_im", "-1000 to 1000")]
    [InlineData(", \"push_im\": 0.125", "", "before[1].push_im", "missing")]
    [InlineData("0.9", "1.5", "limits.push_over_full_scale", "0 to 1")]
    [InlineData("\"after\": [\n    {\"rabi_re\": 0,", "\"after\": [\n    {\"rabi_re\": 0.25,", "after[0]", "0.25")]
    [InlineData("-0.1},\n    " + Silence, "-0.1}", "after[2]", "must be 0")]
    [InlineData("\"after\": [", "\"after\": [], \"later\": [", "after", "at least 2 nodes")]
    [InlineData("\"node_ns\"", "\"layers\": [], \"node_ns\"", "layers", "unknown field")]
    public void A_fault_is_refused_by_its_field(string from, string to, string place, string cause) =>
        Expect.Refusal(() => CircuitFile.Parse(Fixture.Replace(from, to, StringComparison.Ordinal), "s.json"), "s.json", place, cause);

    [Fact]
    public void A_protocol_longer_than_the_limit_is_refused()
    {
        string padding = string.Concat(Enumerable.Repeat(Silence + ",", 4796));
        string json = Fixture.Replace("\"after\": [", "\"after\": [" + padding, StringComparison.Ordinal);

        Expect.Refusal(() => CircuitFile.Parse(json, "s.json"), "12002.5 ns", "12000 ns");
    }

    /// <summary>A Gaussian of width σ has 99% of its energy within 2.576 / (2π √2 σ) of its own frequency.</summary>
    [Fact]
    public void The_reach_of_gaussian_drives_is_their_closed_form()
    {
        const double SigmaNs = 20, Push = 0.2, Rabi = 0.03;
        DrivePair Half(double push) => new(
            [.. Enumerable.Range(-60, 121).Select(node => new Complex(0, Rabi * Math.Exp(-Math.Pow(node * 2.5 / SigmaNs, 2) / 2)))],
            [.. Enumerable.Range(-60, 121).Select(node => new Complex(push * Math.Exp(-Math.Pow(node * 2.5 / SigmaNs, 2) / 2), 0))]);
        double area = Push * SigmaNs * Math.Sqrt(Math.Tau);

        DriveReach reach = DriveReach.Of(new ShapedDrives(Half(Push), Half(-0.75 * Push), new DriveLimits()));

        Expect.Close(
            [area, area / 4, Rabi * 53.5248 / Math.PI], [reach.Displacement, reach.FinalDisplacement, reach.RabiOverPiPulse], 1e-5);
        Assert.Equal(2.576e9 / (Math.Tau * Math.Sqrt(2) * SigmaNs), reach.BandwidthHz, 0.2e6);
        Assert.Equal(["the control displacement ends at 2.5066, and the limit is 0.1"], reach.Breaches(new DriveLimits()));
        Assert.Equal(4, reach.Breaches(new DriveLimits { Displacement = 10, RabiOverPiPulse = 0.5, BandwidthHz = 14e6 }).Count());
    }

    [Theory]
    [InlineData("second_order_cross_kerr_hz", 11, true)]
    [InlineData("second_order_cross_kerr_hz", 10.3, false)]
    [InlineData("cross_kerr_hz", 14_100, true)]
    [InlineData("cross_kerr_hz", 13_900, false)]
    [InlineData("ecd_gap_ns", 100, false)]
    [InlineData("displacement_scale", 26, false)]
    public void Shaped_drives_go_stale_by_tolerances_of_their_own(string key, double value, bool isStale)
    {
        DeviceParameters moved = DeviceKey.All.Single(each => each.Name == key).With(ShapedReference.Device, value);

        Assert.Equal(isStale, Trained.StaleWarning(moved)?.Contains(key, StringComparison.Ordinal) ?? false);
    }
}
