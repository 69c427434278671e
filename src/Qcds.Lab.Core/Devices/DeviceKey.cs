using Qcds.Lab.Core.Configuration;

namespace Qcds.Lab.Core.Devices;

/// <summary>A device parameter under its name in configs, stored calibrations and the API.</summary>
/// <param name="IsPhysical">False for a choice of ours, which has no true value.</param>
internal sealed record DeviceKey(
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
        new("cross_kerr_hz", 100, 1e6, d => d.CrossKerrHz, (d, v) => d with { CrossKerrHz = v }),
        new("displacement_scale", 0.1, 200, d => d.DisplacementScale, (d, v) => d with { DisplacementScale = v }),
        new("t1_us", ShortestLifetimeUs, LongestLifetimeUs, d => d.T1Us, (d, v) => d with { T1Us = v }),
        new("t2_ramsey_us", ShortestLifetimeUs, LongestLifetimeUs, d => d.T2RamseyUs, (d, v) => d with { T2RamseyUs = v }),
        new("t2_echo_us", ShortestLifetimeUs, LongestLifetimeUs, d => d.T2EchoUs, (d, v) => d with { T2EchoUs = v }),
        new("oscillator_t1_us", 1, LongestLifetimeUs, d => d.OscillatorT1Us, (d, v) => d with { OscillatorT1Us = v }),
        new("optimal_drag", -0.5, 0.5, d => d.OptimalDrag, (d, v) => d with { OptimalDrag = v }),
        new("pi_amplitude", 0.01, 1, d => d.PiAmplitude, (d, v) => d with { PiAmplitude = v }),
        new("qubit_frequency_hz", 1e9, 20e9, d => d.QubitFrequencyHz, (d, v) => d with { QubitFrequencyHz = v }),
        new("oscillator_frequency_hz", 1e9, 20e9, d => d.OscillatorFrequencyHz, (d, v) => d with { OscillatorFrequencyHz = v }),
        new("readout_fidelity_g", 0.5, 1, d => d.ReadoutFidelityG, (d, v) => d with { ReadoutFidelityG = v }),
        new("readout_fidelity_e", 0.5, 1, d => d.ReadoutFidelityE, (d, v) => d with { ReadoutFidelityE = v }),
        new("readout_angle_radians", -Math.Tau, Math.Tau, d => d.ReadoutAngleRadians, (d, v) => d with { ReadoutAngleRadians = v }),
        new("readout_threshold_volts", -1e4, 1e4, d => d.ReadoutThresholdVolts, (d, v) => d with { ReadoutThresholdVolts = v }),
        .. MixerKeys("qubit", d => d.QubitMixer, (d, mixer) => d with { QubitMixer = mixer }),
        .. MixerKeys("oscillator", d => d.OscillatorMixer, (d, mixer) => d with { OscillatorMixer = mixer }),
        new("ecd_gap_ns", 0, 2000, d => d.EcdGapNs, (d, v) => d with { EcdGapNs = v }, IsPhysical: false),
        new("beta_magnitude", 0.001, 5, d => d.BetaMagnitude, (d, v) => d with { BetaMagnitude = v }, IsPhysical: false),
    ];

    /// <summary>[device]: what we believe before any calibration.</summary>
    public static DeviceParameters ReadBelief(ConfigDocument config) => Read(config, "device", All, new DeviceParameters());

    /// <summary>[simulator]: the virtual device's truth, each value defaulting to the one under [device].</summary>
    public static DeviceParameters ReadTruth(ConfigDocument config) =>
        Read(config, "simulator", All.Where(key => key.IsPhysical), ReadBelief(config));

    public static Dictionary<string, double> ToValues(DeviceParameters device) => All.ToDictionary(key => key.Name, key => key.Get(device));

    /// <summary>A missing key keeps its default, so that values stored before the key existed still open.</summary>
    public static DeviceParameters FromValues(IReadOnlyDictionary<string, double> values) => All.Aggregate(
        new DeviceParameters(), (device, key) => values.TryGetValue(key.Name, out double value) ? key.With(device, value) : device);

    private static DeviceParameters Read(ConfigDocument config, string section, IEnumerable<DeviceKey> keys, DeviceParameters defaults)
    {
        string ramseyKey = $"{section}.t2_ramsey_us";
        string echoKey = $"{section}.t2_echo_us";
        if (!config.IsSet("device.t2_ramsey_us"))
        {
            // Someone who shortens only the echo time should not be blamed for a Ramsey time that they never set.
            double echoUs = config.Number(echoKey, defaults.T2EchoUs, ShortestLifetimeUs, LongestLifetimeUs);
            defaults = defaults with { T2RamseyUs = Math.Min(defaults.T2RamseyUs, echoUs) };
        }

        DeviceParameters device = keys.Aggregate(
            defaults, (read, key) => key.With(read, config.Number($"{section}.{key.Name}", key.Get(defaults), key.Minimum, key.Maximum)));
        if (device.T2EchoUs > 2 * device.T1Us)
        {
            throw new BadInputException(
                config.FieldName(echoKey), $"{device.T2EchoUs} is above the physical limit of twice t1_us, {2 * device.T1Us}.");
        }

        return device.T2RamseyUs > device.T2EchoUs
            ? throw new BadInputException(
                config.FieldName(ramseyKey), $"{device.T2RamseyUs} is above the physical limit of t2_echo_us, {device.T2EchoUs}.")
            : device;
    }

    private static DeviceKey[] MixerKeys(
        string drive, Func<DeviceParameters, Mixer> get, Func<DeviceParameters, Mixer, DeviceParameters> with) =>
    [
        new($"{drive}_mixer_gain_ratio", 0.5, 2, d => get(d).GainRatio, (d, v) => with(d, get(d) with { GainRatio = v })),
        new($"{drive}_mixer_skew_radians", -0.5, 0.5, d => get(d).SkewRadians, (d, v) => with(d, get(d) with { SkewRadians = v })),
    ];
}
