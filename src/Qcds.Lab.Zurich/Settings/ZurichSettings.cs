using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Zurich.Settings;

/// <summary>[zurich] and its subsections: where the instruments are, how they are cabled, and their limits.</summary>
/// <param name="Attempts">How often a batch is tried before a transient fault ends the job.</param>
/// <param name="Backoff">The pause before the second attempt. It doubles with each further one.</param>
/// <param name="Timeout">How long an instrument may take to answer, or to accept an upload.</param>
/// <param name="ResultTimeout">How long after the end of a batch its results may still come.</param>
/// <param name="SettleTime">The pause after a clock is changed, or a source tuned or switched on.</param>
/// <param name="ProbeInterval">How often an idle server looks at the instruments; zero for only at its start.</param>
/// <param name="RestTime">The least time from one batch's end to the next one's start: pulses.shot_wait_us.</param>
/// <param name="ChosenSensingMarker">zurich.sensing_marker; 0 leaves the choice to <see cref="SensingMarker"/>.</param>
public sealed record ZurichSettings(
    int Attempts,
    TimeSpan Backoff,
    TimeSpan Timeout,
    TimeSpan ResultTimeout,
    TimeSpan ClockLockTime,
    TimeSpan SettleTime,
    TimeSpan ProbeInterval,
    TimeSpan RestTime,
    LabOneSettings LabOne,
    HdawgSettings Hdawg,
    UhfqaSettings Uhfqa,
    DriveSettings Qubit,
    DriveSettings Oscillator,
    ReadoutSettings Readout,
    PumpSettings Pump,
    int ChosenSensingMarker)
{
    /// <summary>
    /// The Mark output that gates the user's source, as the front panel counts. Two cores have four, so one is always free.
    /// </summary>
    public int SensingMarker => ChosenSensingMarker > 0
        ? ChosenSensingMarker
        : new[] { Oscillator.IOutput, Oscillator.IOutput + 1, Qubit.IOutput }
            .First(mark => mark != Readout.TriggerMarker && mark != Pump.GateMarker);

    /// <summary>For the instruments that have no status to say that they are still trying to lock.</summary>
    public TimeSpan LockWatchTime => ClockLockTime / 10;

    public IReadOnlyList<DriveSettings> Drives => [Qubit, Oscillator];

    /// <summary>The pump comes first, since that is the order in which to switch them off.</summary>
    public IReadOnlyList<SourceSettings> Sources => [Pump.Source, Qubit.Source, Oscillator.Source, Readout.Source];

    public LineSetup Lines => new()
    {
        ReadoutDelayNs = ReadoutPulse.ToNanoseconds(Readout.CableSamples),
        MaxReadoutAmplitude = 1 - (Math.Max(Math.Abs(Readout.IOffsetVolts), Math.Abs(Readout.QOffsetVolts)) / Readout.OutputRangeVolts),
        Pump = new PumpTone(Pump.FrequencyHz, Pump.Source.LevelDbm),
        MinPumpFrequencyHz = Pump.MinFrequencyHz,
        MaxPumpFrequencyHz = Pump.MaxFrequencyHz,
        MaxPumpLevelDbm = Pump.Source.MaxLevelDbm,
        Qubit = Qubit.Ports,
        Oscillator = Oscillator.Ports,
        SettleSeconds = SettleTime.TotalSeconds,
    };

    /// <summary>The addresses that are still empty. Compiling and predicting need none, so they are demanded only on connecting.</summary>
    public IReadOnlyList<string> UnfilledKeys =>
    [
        .. new (string Key, string Value)[]
            {
                ("zurich.labone.host", LabOne.Host),
                ("zurich.hdawg.serial", Hdawg.Device.Serial),
                ("zurich.uhfqa.serial", Uhfqa.Device.Serial),
            }
            .Concat(Sources.Select(source => (Key: $"{source.Section}.host", Value: source.Host)))
            .Where(entry => entry.Value.Length == 0)
            .Select(entry => entry.Key),
    ];

    /// <summary>The serials and addresses that are filled in.</summary>
    public IReadOnlyList<string> Addresses =>
    [
        .. new[] { Hdawg.Device.Serial, Uhfqa.Device.Serial }.Where(serial => serial.Length > 0),
        .. Sources.Where(source => source.Host.Length > 0).Select(source => $"{source.Host}:{source.Port}"),
    ];

    public static ZurichSettings Read(ConfigDocument config)
    {
        TimeSpan Seconds(string key, double fallback, double minimum) =>
            TimeSpan.FromSeconds(config.Number($"zurich.{key}_seconds", fallback, minimum, 600));
        ZurichSettings settings = new(
            config.Integer("zurich.attempts", 4, 1, 20),
            Seconds("backoff", 1, 0),
            Seconds("timeout", 10, 0.01),
            Seconds("result_timeout", 5, 0.01),
            Seconds("clock_lock", 30, 0.01),
            Seconds("settle", 0.1, 0),
            Seconds("probe", 30, 0),
            TimeSpan.FromMicroseconds(PulseSettings.Read(config).ShotWaitUs),
            LabOneSettings.Read(config),
            HdawgSettings.Read(config),
            UhfqaSettings.Read(config),
            DriveSettings.Read(config, Outputs.Qubit, defaultOutput: 1),
            DriveSettings.Read(config, Outputs.Oscillator, defaultOutput: 3),
            ReadoutSettings.Read(config),
            PumpSettings.Read(config),
            config.Integer("zurich.sensing_marker", 0, 0, 8));
        RackRules.Enforce(settings, config);
        return settings;
    }

    /// <summary>What an HDAWG Mark output carries; they are counted from 0 here.</summary>
    public Markers MarkerOn(int output, bool listening = false) =>
        output == Readout.TriggerMarker - 1 ? Markers.ReadoutTrigger
        : output == Pump.GateMarker - 1 ? Markers.PumpGate
        : listening && output == SensingMarker - 1 ? Markers.SensingWindow
        : Markers.None;
}
