using System.Globalization;
using System.Numerics;
using Microsoft.Extensions.Time.Testing;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator.Tests;

/// <summary>The experiments that calibrations are made of, against their closed forms.</summary>
public sealed class SequenceShotTests
{
    private const int Shots = 20_000;

    private static readonly DeviceParameters Belief = new();
    private static readonly DeviceModel PerfectReadout = Belief.Model with { ReadoutFidelityG = 1, ReadoutFidelityE = 1 };
    private static readonly DeviceModel LongLived = PerfectReadout with { T1Us = 1e9, T2EchoUs = 1e9, T2RamseyUs = 1e9 };
    private static readonly GateSet Gates = new(Belief);

    [Fact]
    public async Task A_rotation_follows_the_true_pi_amplitude() =>
        await HasProbabilitiesAsync(
            LongLived with { PiAmplitude = 0.55 },
            [0.5, 1.5, 3, 4.5],
            theta => Rotate(theta),
            theta => Math.Pow(Math.Sin(theta * 0.5 / 0.55 / 2), 2));

    /// <summary>A second, empty rotation makes the wait part of the trajectories, and a push sends them through the Fock states.</summary>
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task A_warm_qubit_starts_in_equilibrium_and_returns_to_it(bool rotateAgain, bool push)
    {
        DeviceModel warm = PerfectReadout with { QubitThermalPopulation = 0.2 };
        PulseSequence Flip(double us) =>
            Rotate(Math.PI).Play(Gates.Displacement(push ? 1e-3 : 0, "push")).Wait(Samples(us - 0.25))
                .Append(Rotate(rotateAgain ? 1e-4 : 0));

        await HasProbabilitiesAsync(warm, [0], _ => Rotate(0), _ => 0.2);
        await HasProbabilitiesAsync(warm, [1, 30, 90], Flip, us => 0.2 + (0.6 * Math.Exp(-us / 30)));
    }

    /// <summary>The fringe is a Poisson sum over the splittings χn + χ′n(n − 1). The two pulses add about 100 ns to the wait.</summary>
    [Fact]
    public async Task A_ramsey_fringe_in_a_coherent_state_shows_the_second_order_cross_Kerr() =>
        await HasProbabilitiesAsync(
            LongLived with { CrossKerrHz = 1000, SecondOrderCrossKerrHz = 40, OscillatorT1Us = 1e9 },
            [3, 6, 10],
            us => new PulseSequence().Play(Gates.Displacement(5, "push")).Append(Ramsey(us)),
            us => Enumerable.Range(0, 80).Sum(n => MathNet.Numerics.Distributions.Poisson.PMF(25, n)
                * Math.Pow(Math.Cos(Math.PI * ((1000 * n) + (40 * n * (n - 1))) * (us + 0.1) * 1e-6), 2)));

    /// <summary>A lifted Gaussian g has ∫g³ / ∫g = 0.6154. The qubit counts the photons as a Ramsey phase.</summary>
    [Theory]
    [InlineData(6)]
    [InlineData(20)]
    public async Task Compression_shortens_a_displacement_by_the_square_of_its_amplitude(double alpha)
    {
        DeviceModel truth = LongLived with { CrossKerrHz = 100, OscillatorT1Us = 1e9 };
        double us = Math.Round(3000 / (alpha * alpha));
        PulseProgram program = SequenceCompiler.Compile(
            [new PulseSequence().Play(Gates.Displacement(alpha, "push")).Append(Ramsey(us))], Belief, new PulseSettings());
        await using SimulatorDriver driver = new(new SimulatorSettings(truth) { OscillatorCompression = 0.3 }, TimeProvider.System);

        double photons = Math.Pow(alpha * (1 - (0.3 * 0.6154 * Math.Pow(alpha / 24.2, 2))), 2);
        Complex fringe = Complex.Exp(photons * (Complex.FromPolarCoordinates(1, Math.Tau * 100 * (us + 0.1) * 1e-6) - 1));
        Expect.WithinShotNoise((1 + fringe.Real) / 2, (await driver.FractionOnesAsync(program, Shots))[0], Shots);
    }

    /// <summary>The sign is the lab's: a qubit above the drive gains on it. The two pulses add about 100 ns to the wait.</summary>
    [Fact]
    public async Task A_ramsey_fringe_shows_the_detuning_and_its_sign() =>
        await HasProbabilitiesAsync(
            LongLived with { QubitFrequencyHz = 7.309e9 + 20e3 },
            [5, 20, 30],
            us => Ramsey(us, secondPhi: -Math.PI / 2),
            us => 0.5 + (0.5 * Math.Sin(Math.Tau * 0.02 * (us + 0.1))));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_ramsey_signal_falls_to_one_over_e_at_T2R_and_an_echo_at_T2E(bool withOscillator)
    {
        DeviceModel truth = PerfectReadout with { T2RamseyUs = 12 };

        // A push too small to matter, between the qubit pulses, sends the shot through the full Fock-space solver.
        PulseSequence Start() =>
            withOscillator ? Rotate(Math.PI / 2).Play(Gates.Displacement(1e-3, "push")) : Rotate(Math.PI / 2).Wait(240);
        await HasProbabilitiesAsync(
            truth, [12], us => Start().Wait(Samples(us - 0.2)).Append(Rotate(Math.PI / 2)), _ => 0.5 + (0.5 / Math.E));
        await HasProbabilitiesAsync(
            truth,
            [20, 40],
            us => Start().Wait(Samples((us / 2) - 0.2)).Append(Rotate(Math.PI)).Wait(Samples((us / 2) - 0.1)).Append(Rotate(Math.PI / 2)),
            us => 0.5 - (0.5 * Math.Exp(-us / 40)));
    }

    /// <summary>
    /// With loss, a coherent state's Ramsey signal is exp[−n̄ (iχ / (κ + iχ)) (1 − exp(−(κ + iχ) t))]. It revives at 1/χ = 72 µs.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Photons_collapse_and_revive_the_ramsey_signal_and_their_loss_damps_the_revival(bool pushAfterFirstPulse)
    {
        const double Photons = 2.25;
        Complex rate = new(1 / 250.0, Math.Tau * 0.0138);
        Pulse push = Gates.Displacement(Math.Sqrt(Photons), "push");
        await HasProbabilitiesAsync(
            LongLived,
            [3, 10, 36, 72],
            us => (pushAfterFirstPulse
                ? Rotate(Math.PI / 2).Play(push).Wait(Samples(us - 0.08))
                : new PulseSequence().Play(push).Append(Rotate(Math.PI / 2)).Wait(Samples(us - 0.09)))
                .Append(Rotate(Math.PI / 2)),
            us => 0.5 + (0.5 * Complex.Exp(-Photons * (rate - rate.Real) / rate * (1 - Complex.Exp(-rate * us))).Real));
    }

    [Fact]
    public async Task A_full_scale_displacement_and_a_long_wait_need_no_cutoff() =>
        await HasProbabilitiesAsync(
            LongLived with { CrossKerrHz = 1000 },
            [100, 500],
            us => new PulseSequence().Play(Gates.Displacement(24, "push")).Append(Ramsey(us)),
            _ => 0.5);

    [Fact]
    public async Task The_cross_kerr_scan_agrees_with_the_QuTiP_data()
    {
        double[][] rows =
        [
            .. File.ReadLines(Repository.PathOf("examples/ramsey.csv")).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
        ];
        double[] fractions = await PlayAsync(
            Belief.Model with { T2RamseyUs = 40 },
            rows.Select(
                row => new PulseSequence().Play(Gates.Displacement(24.2 * row[0], "push"))
                    .Append(Ramsey(row[1] / 1000, -Math.Tau * row[2] * row[1] * 1e-9))),
            shots: 2000);

        double chiSquared = rows.Zip(
            fractions,
            (row, ours) => Math.Pow(ours - (row[4] / row[3]), 2)
                / (row[4] / row[3] * (1 - (row[4] / row[3])) * ((1 / row[3]) + (1 / 2000.0)))).Sum();
        Assert.Equal(rows.Length, chiSquared, 4 * Math.Sqrt(2 * rows.Length));
    }

    [Fact]
    public async Task The_readout_has_its_fidelities_with_the_pump_and_gets_worse_with_it_late_or_missing()
    {
        async Task<double> ContrastAsync(PulseSettings settings) =>
            await PlayAsync(Belief.Model with { T1Us = 1e9 }, [Rotate(0), Rotate(Math.PI)], Shots, settings) is [var g, var e]
                ? e - g
                : double.NaN;

        Assert.Equal(0.91, await ContrastAsync(new PulseSettings()), 0.008);
        Assert.InRange(await ContrastAsync(new PulseSettings { PumpLeadNs = -400 }), 0.6, 0.8);
        Assert.InRange(await ContrastAsync(new PulseSettings { PumpGateNs = 0 }), 0.1, 0.2);
    }

    [Fact]
    public async Task In_real_time_a_batch_takes_the_instruments_time()
    {
        FakeTimeProvider clock = new();
        await using SimulatorDriver driver = new(new SimulatorSettings(Belief.Model, RealTime: true), clock);
        PulseProgram program = SequenceCompiler.Compile([Rotate(1)], Belief, new PulseSettings());

        Task<ShotBatch> batch = driver.AcquireAsync(program, new BatchRequest([0], 0, 250, 1), CancellationToken.None);
        clock.Advance(TimeSpan.FromMilliseconds(990));
        Assert.NotSame(batch, await Task.WhenAny(batch, Task.Delay(200)));
        clock.Advance(TimeSpan.FromMilliseconds(20));

        Assert.Equal(250, (await batch.WaitAsync(Expect.Patience)).Shots.Length);
    }

    private static long Samples(double microseconds) => SampleClock.NearestSamples(microseconds * 1000);

    private static PulseSequence Rotate(double theta, double phi = 0) =>
        new PulseSequence().Play(Gates.Rotation(new Rotation(theta, phi), "turn"));

    private static PulseSequence Ramsey(double waitUs, double secondPhi = 0) =>
        Rotate(Math.PI / 2).Wait(Samples(waitUs)).Append(Rotate(Math.PI / 2, secondPhi));

    private static async Task<double[]> PlayAsync(
        DeviceModel truth, IEnumerable<PulseSequence> sequences, int shots, PulseSettings? settings = null)
    {
        await using SimulatorDriver driver = new(new SimulatorSettings(truth), TimeProvider.System);
        return await driver.FractionOnesAsync(SequenceCompiler.Compile([.. sequences], Belief, settings ?? new PulseSettings()), shots);
    }

    private static async Task HasProbabilitiesAsync(
        DeviceModel truth, double[] scan, Func<double, PulseSequence> sequence, Func<double, double> expected) =>
        Assert.All(
            scan.Zip(await PlayAsync(truth, scan.Select(sequence), Shots)),
            pair => Expect.WithinShotNoise(expected(pair.First), pair.Second, Shots));
}
