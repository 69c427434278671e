using Qcds.Lab.Core.Configuration;

namespace Qcds.Lab.Core.Devices;

/// <summary>A device parameter under its name in configs, stored calibrations and the API.</summary>
/// <param name="IsPhysical">False for a choice of ours, which has no true value.</param>
public sealed record DeviceKey(
    string Name,
    double Minimum,
    double Maximum,
    Func<DeviceParameters, double> Get,
    Func<DeviceParameters, double, DeviceParameters> With,
    bool IsPhysical = true)
{
    private const double ShortestLifetimeUs = 0.1;
    private const double LongestLifetimeUs = 1e15;

    public static IReadOnlyList<DeviceKey> All { get; } =
    [
        OfModel("cross_kerr_hz", 100, 1e6, m => m.CrossKerrHz, (m, v) => m with { CrossKerrHz = v }),
        OfModel("displacement_scale", 0.1, 200, m => m.DisplacementScale, (m, v) => m with { DisplacementScale = v }),
        OfModel("t1_us", ShortestLifetimeUs, LongestLifetimeUs, m => m.T1Us, (m, v) => m with { T1Us = v }),
        OfModel("t2_ramsey_us", ShortestLifetimeUs, LongestLifetimeUs, m => m.T2RamseyUs, (m, v) => m with { T2RamseyUs = v }),
        OfModel("t2_echo_us", ShortestLifetimeUs, LongestLifetimeUs, m => m.T2EchoUs, (m, v) => m with { T2EchoUs = v }),
        OfModel("oscillator_t1_us", 1, LongestLifetimeUs, m => m.OscillatorT1Us, (m, v) => m with { OscillatorT1Us = v }),
        OfModel("optimal_drag", -0.5, 0.5, m => m.OptimalDrag, (m, v) => m with { OptimalDrag = v }),
        OfModel("pi_amplitude", 0.01, 1, m => m.PiAmplitude, (m, v) => m with { PiAmplitude = v }),
        OfModel("qubit_frequency_hz", 1e9, 20e9, m => m.QubitFrequencyHz, (m, v) => m with { QubitFrequencyHz = v }),
        OfModel("oscillator_frequency_hz", 1e9, 20e9, m => m.OscillatorFrequencyHz, (m, v) => m with { OscillatorFrequencyHz = v }),
        OfModel("readout_fidelity_g", 0.5, 1, m => m.ReadoutFidelityG, (m, v) => m with { ReadoutFidelityG = v }),
        OfModel("readout_fidelity_e", 0.5, 1, m => m.ReadoutFidelityE, (m, v) => m with { ReadoutFidelityE = v }),
        OfModel("readout_angle_radians", -Math.Tau, Math.Tau, m => m.ReadoutAngleRadians, (m, v) => m with { ReadoutAngleRadians = v }),
        OfModel("readout_threshold_volts", -1e4, 1e4, m => m.ReadoutThresholdVolts, (m, v) => m with { ReadoutThresholdVolts = v }),
        .. MixerKeys("qubit", m => m.QubitMixer, (m, mixer) => m with { QubitMixer = mixer }),
        .. MixerKeys("oscillator", m => m.OscillatorMixer, (m, mixer) => m with { OscillatorMixer = mixer }),
        OfModel("second_order_cross_kerr_hz", -1e3, 1e3, m => m.SecondOrderCrossKerrHz, (m, v) => m with { SecondOrderCrossKerrHz = v }),
        OfModel("oscillator_kerr_hz", -1e3, 1e3, m => m.OscillatorKerrHz, (m, v) => m with { OscillatorKerrHz = v }),
        OfModel("qubit_thermal_population", 0, 0.4, m => m.QubitThermalPopulation, (m, v) => m with { QubitThermalPopulation = v }),
        OfModel("oscillator_delay_ns", -40, 40, m => m.OscillatorDelayNs, (m, v) => m with { OscillatorDelayNs = v }),
        OfControls("ecd_gap_ns", 0, 2000, c => c.EcdGapNs, (c, v) => c with { EcdGapNs = v }),
        OfControls("sensed_photons", 0, 1000, c => c.SensedPhotons, (c, v) => c with { SensedPhotons = v }),
        OfControls("beta_magnitude", 0.001, 5, c => c.BetaMagnitude, (c, v) => c with { BetaMagnitude = v }),
    ];

    /// <summary>
    /// The keys of <see cref="LineControls"/>. They are not in [device], and one that was never calibrated has no value:
    /// its <see cref="Get"/> is NaN. The driver holds them to the narrower limits of the config.
    /// </summary>
    public static IReadOnlyList<DeviceKey> Lines { get; } =
    [
        OfLines("readout_frequency_hz", 1e9, 20e9, l => l.ReadoutFrequencyHz, (l, v) => l with { ReadoutFrequencyHz = v }),
        OfLines("readout_amplitude", 0.001, 1, l => l.ReadoutAmplitude, (l, v) => l with { ReadoutAmplitude = v }),
        OfLines("readout_delay_ns", -111, 4900, l => l.ReadoutDelayNs, (l, v) => l with { ReadoutDelayNs = v }),
        OfLines("readout_linewidth_hz", 1e4, 1e8, l => l.ReadoutLinewidthHz, (l, v) => l with { ReadoutLinewidthHz = v }),
        OfLines(
            "readout_dispersive_shift_hz", 1e4, 1e8, l => l.ReadoutDispersiveShiftHz, (l, v) => l with { ReadoutDispersiveShiftHz = v }),
        OfLines("pump_frequency_hz", 1e6, 12.75e9, l => l.PumpFrequencyHz, (l, v) => l with { PumpFrequencyHz = v }),
        OfLines("pump_level_dbm", -120, 25, l => l.PumpLevelDbm, (l, v) => l with { PumpLevelDbm = v }),
        OfLines("qubit_i_offset_volts", -1.25, 1.25, l => l.QubitIOffsetVolts, (l, v) => l with { QubitIOffsetVolts = v }),
        OfLines("qubit_q_offset_volts", -1.25, 1.25, l => l.QubitQOffsetVolts, (l, v) => l with { QubitQOffsetVolts = v }),
        OfLines("oscillator_i_offset_volts", -1.25, 1.25, l => l.OscillatorIOffsetVolts, (l, v) => l with { OscillatorIOffsetVolts = v }),
        OfLines("oscillator_q_offset_volts", -1.25, 1.25, l => l.OscillatorQOffsetVolts, (l, v) => l with { OscillatorQOffsetVolts = v }),
    ];

    /// <summary>Where the readout's blobs lie. Like <see cref="Lines"/> they have no value until they are calibrated.</summary>
    private static IReadOnlyList<DeviceKey> Blobs { get; } =
    [
        OfLines("readout_midpoint_volts", -1e4, 1e4, l => l.ReadoutMidpointVolts, (l, v) => l with { ReadoutMidpointVolts = v }),
        OfLines("readout_separation_volts", 1e-15, 1e5, l => l.ReadoutSeparationVolts, (l, v) => l with { ReadoutSeparationVolts = v }),
        OfLines("readout_blob_width_volts", 1e-15, 1e5, l => l.ReadoutBlobWidthVolts, (l, v) => l with { ReadoutBlobWidthVolts = v }),
    ];

    /// <summary>Every key that a calibration can hold.</summary>
    public static IReadOnlyList<DeviceKey> OfCalibration { get; } = [.. All, .. Lines, .. Blobs];

    /// <summary>[device]: what we believe before any calibration.</summary>
    public static DeviceParameters ReadBelief(ConfigDocument config) => Read(config, "device", All, new DeviceParameters());

    /// <summary>[simulator]: the virtual device's truth, each value defaulting to the one under [device].</summary>
    public static DeviceModel ReadTruth(ConfigDocument config) =>
        Read(config, "simulator", All.Where(key => key.IsPhysical), ReadBelief(config)).Model;

    /// <summary>All of [device], and those of the other keys that have a value.</summary>
    public static Dictionary<string, double> ToValues(DeviceParameters device) =>
        All.Concat(Lines.Concat(Blobs).Where(key => !double.IsNaN(key.Get(device)))).ToDictionary(key => key.Name, key => key.Get(device));

    /// <summary>A missing key keeps its default, so that values stored before the key existed still open.</summary>
    public static DeviceParameters FromValues(IReadOnlyDictionary<string, double> values) => OfCalibration.Aggregate(
        new DeviceParameters(), (device, key) => values.TryGetValue(key.Name, out double value) ? key.With(device, value) : device);

    private static DeviceParameters Read(ConfigDocument config, string section, IEnumerable<DeviceKey> keys, DeviceParameters defaults)
    {
        string ramseyKey = $"{section}.t2_ramsey_us";
        string echoKey = $"{section}.t2_echo_us";
        if (!config.IsSet("device.t2_ramsey_us"))
        {
            // Someone who shortens only the echo time should not be blamed for a Ramsey time that they never set.
            double echoUs = config.Number(echoKey, defaults.Model.T2EchoUs, ShortestLifetimeUs, LongestLifetimeUs);
            defaults = defaults.WithModel(read => read with { T2RamseyUs = Math.Min(read.T2RamseyUs, echoUs) });
        }

        DeviceParameters device = keys.Aggregate(
            defaults, (read, key) => key.With(read, config.Number($"{section}.{key.Name}", key.Get(defaults), key.Minimum, key.Maximum)));
        DeviceModel model = device.Model;
        if (model.T2EchoUs > 2 * model.T1Us)
        {
            throw new BadInputException(
                config.FieldName(echoKey), $"{model.T2EchoUs} is above the physical limit of twice t1_us, {2 * model.T1Us}.");
        }

        return model.T2RamseyUs > model.T2EchoUs
            ? throw new BadInputException(
                config.FieldName(ramseyKey), $"{model.T2RamseyUs} is above the physical limit of t2_echo_us, {model.T2EchoUs}.")
            : device;
    }

    private static DeviceKey OfModel(
        string name, double minimum, double maximum, Func<DeviceModel, double> get, Func<DeviceModel, double, DeviceModel> with) =>
        new(name, minimum, maximum, d => get(d.Model), (d, v) => d with { Model = with(d.Model, v) });

    private static DeviceKey OfControls(
        string name, double minimum, double maximum, Func<Controls, double> get, Func<Controls, double, Controls> with) =>
        new(name, minimum, maximum, d => get(d.Controls), (d, v) => d with { Controls = with(d.Controls, v) }, IsPhysical: false);

    private static DeviceKey OfLines(
        string name, double minimum, double maximum, Func<LineControls, double?> get, Func<LineControls, double, LineControls> with) =>
        OfControls(name, minimum, maximum, c => get(c.Lines) ?? double.NaN, (c, v) => c with { Lines = with(c.Lines, v) });

    private static DeviceKey[] MixerKeys(string drive, Func<DeviceModel, Mixer> get, Func<DeviceModel, Mixer, DeviceModel> with) =>
    [
        OfModel($"{drive}_mixer_gain_ratio", 0.5, 2, m => get(m).GainRatio, (m, v) => with(m, get(m) with { GainRatio = v })),
        OfModel($"{drive}_mixer_skew_radians", -0.5, 0.5, m => get(m).SkewRadians, (m, v) => with(m, get(m) with { SkewRadians = v })),
    ];
}
