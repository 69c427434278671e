using System.Numerics;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator.Readout;

namespace Qcds.Lab.Simulator.Tests;

/// <summary>The resonator, the TWPA and the integration, against closed forms.</summary>
public sealed class ReadoutChainTests
{
    /// <summary>Blobs that overlap by 2% lie this many standard deviations apart.</summary>
    private static readonly double ReferenceSignalToNoise = 2 * Normal.InvCDF(0, 1, 0.98);

    private static readonly PulseProgram Bare = SequenceCompiler.Compile([new PulseSequence()], new(), new PulseSettings());
    private static readonly (long, long)[] AlwaysOpen = [(-10_000, 100_000)];

    [Theory]
    [InlineData(0.5e6, false)]
    [InlineData(0, true)]
    [InlineData(-3e6, false)]
    [InlineData(1.8e9, false)]
    public void The_resonator_rings_up_to_its_Lorentzian_and_down_again(double detuningHz, bool excited)
    {
        ReadoutResonator resonator = new(8e9, LinewidthHz: 2e6, DispersiveShiftHz: 1e6);
        double fromResonanceHz = detuningHz + (excited ? 0.5e6 : -0.5e6);

        Complex[] field = resonator.Field(excited, 8e9 + detuningHz, [.. Enumerable.Repeat(Complex.One, 5400)], 6000);

        Assert.All([0, 100, 700, 5399, 5400, 5999], sample =>
            Assert.Equal(0, (field[sample] - Field(fromResonanceHz, 3e-6, (sample + 0.5) / 1.8e9)).Magnitude, 1e-9));
        Assert.Equal(1 / (1 + Math.Pow(fromResonanceHz / 1e6, 2)), Math.Pow(field[5399].Magnitude, 2), 1e-7);
    }

    [Fact]
    public void Whatever_the_config_its_own_readout_has_the_true_blobs_and_fidelities()
    {
        Gen<string[]> configs = Gen
            .Select(Gen.Double[0.01, 1], Gen.Int[20, 1400], Gen.Int[20, 1400], Gen.Double[5, 7.5], Gen.Double[5, 7.5])
            .Select((amplitude, length, window, width, shift) => new[]
            {
                $"pulses.readout_amplitude={amplitude}", $"pulses.readout_pulse_ns={length}", $"pulses.readout_integration_ns={window}",
                $"simulator.readout_linewidth_hz={Math.Pow(10, width)}", $"simulator.readout_dispersive_shift_hz={Math.Pow(10, shift)}",
                "pulses.readout_frequency_hz=7e9", "simulator.readout_angle_radians=2", "simulator.readout_threshold_volts=0.3",
            });
        PCG random = new(1, 15);
        for (int trial = 0; trial < 30; trial++)
        {
            string[] edits = configs.Generate(random, null, out _);
            PulseSettings pulses = PulseSettings.Read(ConfigDocument.Load(null, edits));

            ReadoutResponse response = Respond(SequenceCompiler.Compile([new PulseSequence()], new(), pulses).Readout, null, edits);

            Assert.Equal(0, (response.Ground - Complex.FromPolarCoordinates(0.29, 2)).Magnitude, 1e-9);
            Assert.Equal(0, (response.Excited - Complex.FromPolarCoordinates(0.31, 2)).Magnitude, 1e-9);
            Assert.Equal(0.955, response.Fidelity, 1e-9);
        }
    }

    /// <summary>With s the difference of the two signals, flat weights give |∫ s| / √T, and matched ones √∫ |s|².</summary>
    [Theory]
    [InlineData(0, 0.5, 0)]
    [InlineData(0, 0.2, 0)]
    [InlineData(1.5e6, 0.5, 0)]
    [InlineData(0, 0.5, 300)]
    [InlineData(0, 0.5, -100)]
    public void The_signal_to_noise_follows_the_tone_the_window_and_the_weights(double detuningHz, double amplitude, double lateNs)
    {
        Complex Difference(double hz, double seconds) => Field(hz + 0.5e6, 500e-9, seconds) - Field(hz - 0.5e6, 500e-9, seconds);
        double Flat(double hz, double from) => new Complex(
            Integral(t => Difference(hz, from + t).Real), Integral(t => Difference(hz, from + t).Imaginary)).Magnitude / Math.Sqrt(1e-6);
        double perUnit = ReferenceSignalToNoise * amplitude / 0.5 / Flat(0, 0);
        ReadoutPulse pulse = Bare.Readout with { FrequencyHz = 8.92e9 + detuningHz, Amplitude = amplitude };
        ReadoutPulse matched = pulse with { Weights = new ReadoutResonator(8.92e9, 2e6, 1e6).MatchedWeights(pulse) };
        const string Cables = "simulator.readout_delay_ns=150";

        Assert.Equal(
            perUnit * Flat(detuningHz, lateNs * 1e-9), Respond(pulse with { DelayNs = 150 + lateNs }, null, Cables).SignalToNoise, 1e-3);
        Assert.Equal(
            perUnit * Math.Sqrt(Integral(t => Math.Pow(Difference(detuningHz, t).Magnitude, 2))),
            Respond(matched with { DelayNs = 150 }, null, Cables).SignalToNoise,
            1e-3);
    }

    [Fact]
    public void A_stronger_tone_helps_up_to_the_critical_amplitude_and_then_scrambles_the_state()
    {
        double At(double amplitude) => Respond(Bare.Readout with { Amplitude = amplitude }).Fidelity;
        double Unscrambled(double amplitude) => 0.5 + (0.91 / 0.96 * (Normal.CDF(0, 1, ReferenceSignalToNoise * amplitude) - 0.5));

        Assert.All([0, 0.1, 0.5, 0.6], amplitude => Assert.Equal(Unscrambled(amplitude), At(amplitude), 1e-9));
        Assert.InRange(At(0.7), 0.85, 0.93);
        Assert.InRange(At(1), 0.5, 0.53);
    }

    [Fact]
    public void The_pump_has_one_best_frequency_and_level_and_without_it_the_signal_is_20_dB_down()
    {
        string[] truth = ["simulator.pump_frequency_hz=8.6e9", "simulator.pump_level_dbm=-23"];
        ReadoutResponse At(double megahertz, double db) => Respond(Bare.Readout, new PumpTone(8.6e9 + (megahertz * 1e6), -23 + db), truth);
        double Separation(ReadoutResponse response) => (response.Excited - response.Ground).Magnitude;

        Assert.Equal(ReferenceSignalToNoise, At(0, 0).SignalToNoise, 1e-9);
        Assert.All(new (double Megahertz, double Db)[] { (20, 0), (-20, 0), (0, 0.5), (0, -0.5), (15, 0.4) }, step =>
        {
            double[] outward = [.. Enumerable.Range(0, 6).Select(n => At(n * step.Megahertz, n * step.Db).SignalToNoise)];
            Assert.All(outward.Zip(outward.Skip(1)), pair => Assert.True(pair.Second < pair.First));
        });
        Assert.Equal(0.02 / Math.Sqrt(10), Separation(At(100, 0)), 1e-9);
        Assert.Equal(0.002, Separation(At(0, -90)), 1e-9);

        // Both have lost all gain, and the pump that is too strong adds noise.
        Assert.InRange(At(0, 6).SignalToNoise / At(0, -90).SignalToNoise, 0.1, 0.5);
    }

    [Fact]
    public async Task Shots_scatter_as_the_closed_form_says()
    {
        const int Shots = 20_000;
        SimulatorSettings lab = Lab("simulator.readout_fidelity_g=0.9", "simulator.readout_fidelity_e=0.9");
        ReadoutPulse pulse = Bare.Readout with { Amplitude = 0.3 };
        PulseProgram program = Bare with { Readout = pulse with { Weights = lab.Readout.Resonator.MatchedWeights(pulse) } };
        ReadoutResponse blobs =
            new ReadoutChain(lab.Truth, lab.Readout).Respond(ReadoutProbe.Of(program.Readout, 0, lab.Lines.Pump), AlwaysOpen);
        await using SimulatorDriver driver = new(lab, TimeProvider.System);

        IqShot[] shots = (await driver.AcquireAsync(program, new BatchRequest([0], 0, Shots, 1), CancellationToken.None)).Shots.ToArray();

        double threshold = (blobs.Ground + blobs.Excited).Real / 2;
        Expect.WithinShotNoise(BestReadout.FidelityOf(program, lab), shots.Count(shot => shot.I < threshold) / (double)Shots, Shots);
        double meanSquareWeight = program.Readout.Weights!.Average(weight => Math.Pow(weight.Magnitude, 2));
        double widthVolts = 0.01 / Normal.InvCDF(0, 1, 0.95) * Math.Sqrt(meanSquareWeight);
        Assert.Equal(1, Math.Sqrt(shots.Average(shot => Math.Pow(shot.Q - blobs.Ground.Imaginary, 2))) / widthVolts, 0.02);
    }

    [Fact]
    public void No_readout_within_the_limits_beats_the_best()
    {
        SimulatorSettings lab = Lab(
            "simulator.readout_frequency_hz=8.923e9", "simulator.readout_delay_ns=80", "simulator.pump_level_dbm=-19.5");
        PulseProgram tuned = BestReadout.Tune(Bare, lab);
        double best = BestReadout.FidelityOf(tuned, lab);
        Random random = new Core.SeededRandom(3);
        double Jitter(double size) => size * ((2 * random.NextDouble()) - 1);

        Assert.Equal(-20, tuned.Pump.LevelDbm);
        Assert.InRange(BestReadout.FidelityOf(Bare, lab), 0.5, 0.7);

        // The changes of state alone allow 0.5 + 0.91 / 0.96 / 2.
        Assert.InRange(best, 0.96, 0.974);
        for (int trial = 0; trial < 100; trial++)
        {
            ReadoutPulse pulse = tuned.Readout with
            {
                FrequencyHz = 8.923e9 + Jitter(3e5),
                Amplitude = tuned.Readout.Amplitude + Jitter(0.03),
                DelayNs = 80 + Jitter(5),
            };
            PulseProgram other = tuned with { Readout = pulse with { Weights = lab.Readout.Resonator.MatchedWeights(pulse) } };
            Assert.InRange(BestReadout.FidelityOf(other, lab), best - 0.02, best + 1e-4);
        }
    }

    /// <summary>A resonator 2 MHz wide, driven from time 0 for a while.</summary>
    private static Complex Field(double fromResonanceHz, double toneSeconds, double seconds)
    {
        Complex rate = new(Math.PI * 2e6, Math.Tau * fromResonanceHz);
        Complex Step(double time) => time > 0 ? rate.Real / rate * (1 - Complex.Exp(-rate * time)) : 0;
        return Step(seconds) - Step(seconds - toneSeconds);
    }

    private static double Integral(Func<double, double> function) => SimpsonRule.IntegrateComposite(function, 0, 1e-6, 2000);

    private static SimulatorSettings Lab(params string[] edits) => SimulatorSettings.Read(ConfigDocument.Load(null, edits));

    private static ReadoutResponse Respond(ReadoutPulse pulse, PumpTone? pump = null, params string[] edits)
    {
        SimulatorSettings lab = Lab(edits);
        ReadoutProbe probe = ReadoutProbe.Of(pulse, pulse.DelayNs ?? 0, pump ?? lab.Lines.Pump);
        return new ReadoutChain(lab.Truth, lab.Readout).Respond(probe, AlwaysOpen);
    }
}
