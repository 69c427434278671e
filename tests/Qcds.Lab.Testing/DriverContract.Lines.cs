using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Xunit;

namespace Qcds.Lab.Testing;

/// <summary>What a program may set for itself: the readout, the pump and the mixers' offsets.</summary>
public abstract partial class DriverContract
{
    /// <summary>The area of the Gaussian by which the lines' strengths are quoted.</summary>
    private const double GaussianAreaSeconds = 53.52e-9;

    [Fact]
    public async Task A_lab_that_differs_from_its_config_reads_badly_until_the_program_has_every_value_right()
    {
        await using IDriver driver = CreateLab(
            "simulator.readout_frequency_hz=8.924e9",
            "simulator.readout_amplitude=0.25",
            "simulator.readout_delay_ns=601",
            "simulator.pump_frequency_hz=8.7e9",
            "simulator.pump_level_dbm=-25");
        PulseProgram configured = GroundThenExcited;
        ReadoutPulse readout = configured.Readout with { FrequencyHz = 8.924e9, Amplitude = 0.25, DelayNs = 601 };
        PulseProgram right = configured with { Readout = readout, Pump = new PumpSetting(8.7e9, -25) };
        PulseProgram[] wrong =
        [
            right with { Readout = readout with { FrequencyHz = 8.92e9 } },
            right with { Readout = readout with { Amplitude = 0.5 } },
            right with { Readout = readout with { DelayNs = null } },
            right with { Pump = right.Pump with { FrequencyHz = null } },
            right with { Pump = right.Pump with { LevelDbm = null } },
        ];

        foreach (PulseProgram program in wrong)
        {
            double[] good = await driver.FractionOnesAsync(right, 500);
            double[] bad = await driver.FractionOnesAsync(program, 500);

            Expect.WithinShotNoise(0.04, good[0], 500);
            Expect.WithinShotNoise(0.95, good[1], 500);
            Assert.InRange(bad[1] - bad[0], -0.6, 0.6);
        }
    }

    [Fact]
    public async Task Weights_multiply_the_signal_sample_by_sample_as_their_conjugates()
    {
        await using IDriver driver = CreateLab("simulator.readout_fidelity_g=1", "simulator.readout_fidelity_e=1");
        PulseProgram flat = GroundThenExcited;
        Complex[] weights = [.. Enumerable.Range(0, 1800).Select(sample => Complex.FromPolarCoordinates(sample / 1800.0, sample / 500.0))];
        BatchRequest request = new([0], 0, 4096, 1);

        ShotBatch batch = await driver.AcquireAsync(
            flat with { Readout = flat.Readout with { Weights = weights }, RecordsTrace = true }, request, CancellationToken.None);

        Complex fromTrace = Mean(batch.Trace.Zip(weights, (volts, weight) => volts * Complex.Conjugate(weight)));
        Complex fromShots = Mean(batch.Shots.ToArray().Select(shot => new Complex(shot.I, shot.Q)));
        Assert.InRange(fromShots.Magnitude, 0.002, 0.02);
        Assert.Equal(0, (fromShots - fromTrace).Magnitude, 1e-4);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100.6)]
    public async Task A_trace_shows_the_cable_delay_and_the_ring_up(double delayNs)
    {
        await using IDriver driver =
            CreateLab("simulator.readout_fidelity_g=1", "simulator.readout_fidelity_e=1", "simulator.readout_delay_ns=250");
        PulseProgram program = GroundThenExcited;
        program = program with { Readout = program.Readout with { DelayNs = delayNs, IntegrationNs = 600 }, RecordsTrace = true };
        async Task<IReadOnlyList<Complex>> TraceAsync(int point) =>
            (await driver.AcquireAsync(program, new BatchRequest([point], 0, 8192, 1), CancellationToken.None)).Trace;

        Complex[] difference = [.. (await TraceAsync(1)).Zip(await TraceAsync(0), Complex.Subtract)];

        // For κ = 2χ = 2π × 2 MHz the difference is a step response; its area over the 500 ns tone is 20 mV × 1 µs, but for its tail.
        Complex rate = new(Math.Tau * 1e-3, Math.PI * 1e-3);
        double Step(double ns) => ns > 0 ? -(rate.Real / rate * (1 - Complex.Exp(-rate * ns))).Imaginary : 0;
        double voltsPerStep = 0.02 / Enumerable.Range(0, 1000).Average(ns => Step(ns + 0.5) - Step(ns - 499.5));
        Assert.Equal(1080, difference.Length);
        Assert.All(difference.Index().Chunk(90), part => Assert.Equal(
            0,
            Mean(part.Select(at => at.Item - (voltsPerStep * Step(delayNs + ((at.Index + 0.5) / 1.8) - 250)))).Magnitude,
            5e-4));
        Assert.Empty((await driver.AcquireAsync(GroundThenExcited, new BatchRequest([0], 0, 4, 1), CancellationToken.None)).Trace);
    }

    [Theory]
    [InlineData(1, 48)]
    [InlineData(2, 32)]
    public async Task A_trace_takes_one_point_and_a_power_of_two_of_shots(int points, int shots)
    {
        await using IDriver driver = CreateLab();
        PulseProgram program = GroundThenExcited with { RecordsTrace = true };

        await Assert.ThrowsAsync<BadInputException>(
            () => driver.AcquireAsync(program, new BatchRequest([.. Enumerable.Range(0, points)], 0, shots, 1), CancellationToken.None));

        Assert.Equal(new BatchLimits(1, 32_768), driver.Check(program));
        Assert.False(OutputsAreOn(driver));
    }

    [Fact]
    public async Task A_program_beyond_the_configured_limits_is_refused_with_the_outputs_off()
    {
        await using IDriver driver = CreateLab();
        (PulseProgram legal, LineSetup lines) = (GroundThenExcited, driver.Lines);
        (PulseProgram Program, string Mention)[] refused =
        [
            (legal with { Pump = new PumpSetting(LevelDbm: lines.MaxPumpLevelDbm + 0.01) }, "zurich.pump.max_level_dbm"),
            (legal with { Pump = new PumpSetting(LevelDbm: double.NaN) }, "pump_level_dbm"),
            (legal with { Pump = new PumpSetting(lines.MaxPumpFrequencyHz + 1) }, "max_frequency_hz"),
            (legal with { OscillatorOffsets = new MixerOffsets(QVolts: -1.01 * lines.Oscillator.MaxOffsetVolts) }, "oscillator_q_offset"),
            (legal with { Readout = legal.Readout with { Amplitude = 1.01 } }, "readout_amplitude"),
            (legal with { Readout = legal.Readout with { DelayNs = 5000 } }, "readout_delay_ns"),
            (legal with { Readout = legal.Readout with { Weights = new Complex[7] } }, "needs 1800"),
            (legal with { Readout = legal.Readout with { Weights = [1.1, .. new Complex[1799]] } }, "magnitude 1"),
        ];

        foreach ((PulseProgram program, string mention) in refused)
        {
            await driver.TallyAsync(legal with { Pump = new PumpSetting(LevelDbm: lines.MaxPumpLevelDbm) }, 1);
            Expect.Refusal(() => driver.Check(program), mention);
            await Assert.ThrowsAsync<BadInputException>(() => driver.AcquireAsync(program, new([0], 0, 1, 1), CancellationToken.None));
            AssertOutputs(driver, OutputState.Off);
        }
    }

    [Theory]
    [InlineData(null, null, 0.002)]
    [InlineData(0.0012, null, 0.0016)]
    [InlineData(0.0012, -0.0016, 0)]
    public async Task A_carrier_on_the_qubit_turns_it_by_what_the_offsets_leave(double? iVolts, double? qVolts, double leftVolts)
    {
        await using IDriver driver =
            CreateLab([.. LongLived, "simulator.qubit_i_offset_volts=0.0012", "simulator.qubit_q_offset_volts=-0.0016"]);
        PulseProgram program = SequenceCompiler.Compile([Rotate(0).Wait(12_720)], Device, new PulseSettings { QubitIntermediateHz = 0 });

        double[] fractions = await driver.FractionOnesAsync(program with { QubitOffsets = new MixerOffsets(iVolts, qVolts) }, 2000);

        // Full scale is 0.5 V, and half of that turns by π in the Gaussian's area. The shot lasts 5.4 µs.
        double angle = Math.PI * (leftVolts / 0.25) * 5.4e-6 / GaussianAreaSeconds;
        Expect.WithinShotNoise(0.04 + (0.91 * Math.Pow(Math.Sin(angle / 2), 2)), fractions[0], 2000);
    }

    [Theory]
    [InlineData(0, 0.002)]
    [InlineData(0.002, 0)]
    public async Task A_carrier_on_the_oscillator_fills_it_and_detunes_the_qubit(double offsetVolts, double leftVolts)
    {
        await using IDriver driver = CreateLab([.. LongLived, "simulator.cross_kerr_hz=1000", "simulator.oscillator_q_offset_volts=0.002"]);
        PulseSequence ramsey = Rotate(0).Wait(24_000).Append(Rotate(Math.PI / 2)).Wait(1200).Append(Rotate(Math.PI / 2));
        PulseProgram program = SequenceCompiler.Compile([ramsey], Device, new PulseSettings { OscillatorIntermediateHz = 0 });

        double[] fractions = await driver.FractionOnesAsync(program with { OscillatorOffsets = new MixerOffsets(0, offsetVolts) }, 1000);

        // α grows steadily, and is taken midway between the two pulses, whose centres are 0.6 µs apart.
        double photons = Math.Pow(24.2 * (leftVolts / 0.5) * 10.45e-6 / GaussianAreaSeconds, 2);
        Expect.WithinShotNoise(0.04 + (0.91 * Math.Pow(Math.Cos(Math.PI * 1000 * photons * 0.62e-6), 2)), fractions[0], 1000);
    }

    [Fact]
    public async Task A_resonant_carrier_through_a_wait_too_long_to_follow_is_refused_with_the_limit()
    {
        await using IDriver driver = CreateLab("simulator.qubit_i_offset_volts=0.001");
        PulseProgram program = SequenceCompiler.Compile([Rotate(0).Wait(4_800_000)], Device, new PulseSettings { QubitIntermediateHz = 0 });

        BadInputException error = await Assert.ThrowsAsync<BadInputException>(() => driver.TallyAsync(program, 1));

        Expect.Mentions(error.Message, "2000 µs", "1748 µs");
        AssertOutputs(driver, OutputState.Off);
    }

    /// <summary>A carrier Δ below the qubit raises it by Ω² / 2Δ.</summary>
    [Fact]
    public async Task A_carrier_far_from_the_qubit_shifts_it()
    {
        await using IDriver driver = CreateLab([.. LongLived, "simulator.qubit_i_offset_volts=0.025"]);
        PulseSequence ramsey = Rotate(Math.PI / 2).Wait(24_000).Play(Gates.Rotation(new(Math.PI / 2, -Math.PI / 2), "test"));

        double[] fractions = await driver.FractionOnesAsync(Compile(ramsey), 2000);

        double shiftHz = Math.Pow(0.025 / 0.25 / (2 * GaussianAreaSeconds), 2) / (2 * 50e6);
        Expect.WithinShotNoise(0.04 + (0.455 * (1 + Math.Sin(Math.Tau * shiftHz * 10.1e-6))), fractions[0], 2000);
    }

    /// <summary>For a gain ratio g and a skew φ, the image has |1 − g exp(iφ)| / 2 of the amplitude that an ideal mixer gives.</summary>
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1.3, 0)]
    [InlineData(0.9, 0.4)]
    public async Task A_mixers_image_drives_the_qubit_when_the_carrier_is_on_its_other_side(double gainRatio, double skew)
    {
        await using IDriver driver =
            CreateLab([.. LongLived, $"simulator.qubit_mixer_gain_ratio={gainRatio}", $"simulator.qubit_mixer_skew_radians={skew}"]);
        PulseSequence three = Rotate(Math.PI).Append(Rotate(Math.PI)).Append(Rotate(Math.PI));
        PulseProgram program = SequenceCompiler.Compile([three], Device, new PulseSettings { QubitIntermediateHz = 300e6 });

        double[] fractions = await driver.FractionOnesAsync(program with { Carriers = program.Carriers with { QubitHz = 7.609e9 } }, 2000);

        double image = (1 - Complex.FromPolarCoordinates(gainRatio, skew)).Magnitude / 2;
        Expect.WithinShotNoise(0.04 + (0.91 * Math.Pow(Math.Sin(3 * Math.PI * image / 2), 2)), fractions[0], 2000);
    }

    private static string[] LongLived =>
        ["simulator.t1_us=1e9", "simulator.t2_echo_us=1e9", "simulator.t2_ramsey_us=1e9", "simulator.oscillator_t1_us=1e9"];

    /// <summary>A driver with the lines of an empty config, but for its limits and the pump's level.</summary>
    /// <param name="truth">Keys of [simulator], as --set takes them.</param>
    protected abstract IDriver CreateLab(params string[] truth);

    private static Complex Mean(IEnumerable<Complex> values) => values.Aggregate(Complex.Add) / values.Count();
}
