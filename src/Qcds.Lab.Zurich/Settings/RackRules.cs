using System.Text.RegularExpressions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Zurich.Settings;

/// <summary>What the settings must satisfy together, and the values that an instrument would round without saying so.</summary>
internal static partial class RackRules
{
    private static readonly double[] HdawgRangesVolts = [0.2, 0.4, 0.6, 0.8, 1, 2, 3, 4, 5];
    private static readonly double[] UhfqaRangesVolts = [0.075, 0.75];

    /// <exception cref="BadInputException">Names every broken rule, so that one edit can mend them all.</exception>
    public static void Enforce(ZurichSettings settings, ConfigDocument config)
    {
        (string Key, string Problem)[] broken = [.. Addresses(settings), .. Channels(settings), .. Levels(settings), .. Steps(settings)];
        if (broken is [var first, .. var others])
        {
            throw new BadInputException(
                config.FieldName(first.Key),
                first.Problem + string.Concat(others.Select(other => $"\n{config.FieldName(other.Key)}: {other.Problem}")));
        }
    }

    private static IEnumerable<(string, string)> Addresses(ZurichSettings settings)
    {
        foreach (LabOneDevice device in new[] { settings.Hdawg.Device, settings.Uhfqa.Device })
        {
            if (device.Serial.Length > 0 && !Serial().IsMatch(device.Serial))
            {
                yield return (
                    $"{device.Section}.serial", $"{Require.Quote(device.Serial)} is not \"dev\" and a number, as on the rear panel.");
            }
        }

        if (settings.Uhfqa.Device.Serial is { Length: > 0 } serial && serial == settings.Hdawg.Device.Serial)
        {
            yield return ("zurich.uhfqa.serial", $"{Require.Quote(serial)} is also zurich.hdawg.serial.");
        }

        foreach ((string section, string host) in settings.Sources
            .Select(source => (source.Section, source.Host))
            .Prepend(("zurich.labone", settings.LabOne.Host)))
        {
            if (host.Length > 0 && Uri.CheckHostName(host) == UriHostNameType.Unknown)
            {
                yield return (
                    $"{section}.host", $"{Require.Quote(host)} is not a host name or an IP address. A port goes in {section}.port.");
            }
        }

        foreach (SourceSettings[] sharing in settings.Sources
            .Where(source => source.Host.Length > 0)
            .GroupBy(source => (source.Host.ToLowerInvariant(), source.Port))
            .Select(group => group.ToArray())
            .Where(group => group.Length > 1))
        {
            yield return (
                $"{sharing[1].Section}.host",
                $"{Require.Quote(sharing[1].Host)} is also {sharing[0].Section}.host. Each line needs its own source.");
        }
    }

    private static IEnumerable<(string, string)> Channels(ZurichSettings settings)
    {
        foreach (DriveSettings drive in settings.Drives.Where(drive => drive.IOutput % 2 == 0))
        {
            yield return (
                $"{drive.Source.Section}.i_output", $"{drive.IOutput} is not 1, 3, 5 or 7. I and Q must be the two outputs of one core.");
        }

        if (settings.Qubit.Core == settings.Oscillator.Core)
        {
            yield return (
                "zurich.oscillator.i_output",
                $"{settings.Oscillator.IOutput} clashes with zurich.qubit.i_output. Each drive needs its own pair.");
        }

        (string Key, int Marker)[] markers =
        [
            ("zurich.readout.trigger_marker", settings.Readout.TriggerMarker),
            ("zurich.pump.gate_marker", settings.Pump.GateMarker),
            ("zurich.sensing_marker", settings.ChosenSensingMarker),
        ];
        int[] reachable = [.. settings.Drives.SelectMany(drive => new[] { (2 * drive.Core) + 1, (2 * drive.Core) + 2 }).Distinct().Order()];
        foreach ((string key, int marker) in markers.Where(entry => entry.Marker > 0))
        {
            if (markers.First(entry => entry.Marker == marker).Key is var first && first != key)
            {
                yield return (key, $"{marker} clashes with {first}.");
            }

            if (!reachable.Contains(marker))
            {
                yield return (key, $"Mark {marker} belongs to a core that plays no drive. Use one of {string.Join(", ", reachable)}.");
            }
        }
    }

    private static IEnumerable<(string, string)> Levels(ZurichSettings settings)
    {
        foreach (SourceSettings source in settings.Sources.Where(source => source.LevelDbm > source.MaxLevelDbm))
        {
            yield return (
                $"{source.Section}.level_dbm", $"{source.LevelDbm} dBm is above {source.Section}.max_level_dbm, {source.MaxLevelDbm} dBm.");
        }

        foreach (DriveSettings drive in settings.Drives.Where(drive => drive.RangeVolts > drive.MaxRangeVolts))
        {
            string section = drive.Source.Section;
            yield return ($"{section}.range_volts", $"{drive.RangeVolts} V is above {section}.max_range_volts, {drive.MaxRangeVolts} V.");
        }

        PumpSettings pump = settings.Pump;
        if (pump.FrequencyHz < pump.MinFrequencyHz || pump.FrequencyHz > pump.MaxFrequencyHz)
        {
            yield return (
                "zurich.pump.frequency_hz",
                $"{pump.FrequencyHz} Hz is outside min_frequency_hz to max_frequency_hz, " +
                $"{pump.MinFrequencyHz} to {pump.MaxFrequencyHz} Hz.");
        }

        ReadoutSettings readout = settings.Readout;
        foreach ((string port, double offset) in new[] { ("i", readout.IOffsetVolts), ("q", readout.QOffsetVolts) })
        {
            if (Math.Abs(offset) >= readout.OutputRangeVolts)
            {
                yield return ($"zurich.readout.{port}_offset_volts", $"{offset} V fills the output range of {readout.OutputRangeVolts} V.");
            }
        }

        if (readout.Inputs == ReadoutInputs.Single && readout.IntermediateHz == 0)
        {
            yield return ("zurich.readout.if_hz", "0 gives no Q when inputs is \"single\". Use an intermediate frequency, or both inputs.");
        }
    }

    private static IEnumerable<(string, string)> Steps(ZurichSettings settings)
    {
        foreach (DriveSettings drive in settings.Drives.Where(drive => !HdawgRangesVolts.Contains(drive.RangeVolts)))
        {
            yield return (
                $"{drive.Source.Section}.range_volts", $"{drive.RangeVolts} is not one of {string.Join(", ", HdawgRangesVolts)}.");
        }

        if (!UhfqaRangesVolts.Contains(settings.Readout.OutputRangeVolts))
        {
            yield return (
                "zurich.readout.output_range_volts",
                $"{settings.Readout.OutputRangeVolts} is not {string.Join(" or ", UhfqaRangesVolts)}.");
        }

        if (settings.Readout.DelaySamples % 4 != 0)
        {
            yield return ("zurich.readout.delay_samples", $"{settings.Readout.DelaySamples} is not a multiple of 4.");
        }

        if (settings.Hdawg.LongestZeroSamples % SampleClock.Granularity != 0)
        {
            yield return (
                "zurich.hdawg.longest_zero_samples",
                $"{settings.Hdawg.LongestZeroSamples} is not a multiple of {SampleClock.Granularity}.");
        }
    }

    [GeneratedRegex(@"^dev[0-9]{1,8}\z")]
    private static partial Regex Serial();
}
