using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Instruments;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich;

public enum Verdict
{
    Passed,
    Failed,

    /// <summary>Not tried, because a check that it depends on failed.</summary>
    Skipped,
}

/// <param name="Detail">What was found, or what is wrong and how to mend it.</param>
public sealed record Finding(string Check, Verdict Verdict, string Detail);

/// <summary>
/// Takes each instrument through the same set-up as a run, but switches nothing on and plays nothing.
/// It goes on after a failure wherever it can, so that one visit to the rack can mend everything.
/// </summary>
internal sealed class RackDoctor(ZurichSettings settings, IRackConnector connector, RackConnections rack)
{
    private readonly List<Finding> _findings = [];
    private int _confirmedOff;

    /// <summary>Off once every source, the HDAWG and the UHFQA have confirmed it.</summary>
    public OutputState Outputs => _confirmedOff == settings.Sources.Count + 2 ? OutputState.Off : OutputState.Unknown;

    public IReadOnlyList<Finding> Examine(RackProgram sample, CancellationToken cancellation)
    {
        connector.RequireAddresses();
        Finding library = Check("LabOne library", [], connector.LoadLibrary);
        foreach (SourceSettings source in settings.Sources)
        {
            cancellation.ThrowIfCancellationRequested();
            Check($"{source.Line} source", [], () => ExamineSource(source, sample, cancellation));
        }

        Finding server = Check("data server", [library], () => $"LabOne {rack.LabOneRelease()}");
        ExamineUhfqa(server, sample, cancellation);
        ExamineHdawg(server, sample, cancellation);
        return _findings;
    }

    private static string ClockOf(LabOneDevice device) =>
        device.ExternalReference ? "locked to the external reference" : "on its own reference";

    private string ExamineSource(SourceSettings source, RackProgram sample, CancellationToken cancellation)
    {
        Sgs100a instrument = rack.Source(source);
        instrument.SwitchOff();
        _confirmedOff++;
        instrument.LockReference(settings.LockWatchTime, cancellation);
        if (source == settings.Pump.Source)
        {
            instrument.ConfigurePump(settings.Pump);
            PumpTone tone = sample.Lines.Pump;
            instrument.Tune(tone.FrequencyHz);
            instrument.SetLevel(tone.LevelDbm);
            return $"{instrument.Identity}; {tone.FrequencyHz / 1e9:0.######} GHz at {tone.LevelDbm} dBm, gated; output off";
        }

        double frequencyHz = sample.Carriers.Single(carrier => carrier.Source == source).FrequencyHz;
        instrument.ConfigureCarrier();
        instrument.Tune(frequencyHz);
        return $"{instrument.Identity}; {frequencyHz / 1e9:0.######} GHz at {source.LevelDbm} dBm; output off";
    }

    private void ExamineHdawg(Finding server, RackProgram sample, CancellationToken cancellation)
    {
        Finding device = Check("HDAWG", [server], () =>
        {
            rack.Hdawg.SwitchOff();
            _confirmedOff++;
            return $"{rack.Hdawg.Nodes.Description}; outputs off";
        });
        Finding clock = Check("HDAWG clock", [device], () =>
        {
            rack.Hdawg.Clocks.Lock(cancellation);
            return $"2.4 GSa/s, {ClockOf(settings.Hdawg.Device)}";
        });
        Check("HDAWG program", [device, clock], () =>
        {
            rack.Hdawg.SeparateCores();
            rack.SideBySide(rack.Hdawg.Configuration());
            ErrorLog.Clear(rack.Hdawg.Nodes);
            foreach (CoreUpload core in sample.CoresFor([0], cancellation))
            {
                rack.Hdawg.LoadProgram(core, cancellation);
                rack.SideBySide(rack.Hdawg.Memory.WaveWrites(core, cancellation));
                rack.SideBySide(rack.Hdawg.Memory.TableWrites(core, cancellation));
            }

            rack.SideBySide(rack.Hdawg.HealthChecks(cancellation));
            return $"compiled and loaded on cores {settings.Qubit.Core} and {settings.Oscillator.Core}, with waveforms and command tables";
        });
    }

    private void ExamineUhfqa(Finding server, RackProgram sample, CancellationToken cancellation)
    {
        Finding device = Check("UHFQA", [server], () =>
        {
            rack.Uhfqa.SwitchOff();
            _confirmedOff++;
            return $"{rack.Uhfqa.Nodes.Description}; outputs off";
        });
        Finding clock = Check("UHFQA clock", [device], () =>
        {
            rack.Uhfqa.Setup.LockClock(cancellation);
            return ClockOf(settings.Uhfqa.Device);
        });
        Check("UHFQA program", [device, clock], () =>
        {
            rack.SideBySide(rack.Uhfqa.Setup.Configuration());
            ErrorLog.Clear(rack.Uhfqa.Nodes);
            rack.Uhfqa.Load(sample.Readout, cancellation);
            rack.Uhfqa.CheckHealth(cancellation);
            return "compiled and loaded, with the readout pulse and weights";
        });
    }

    private Finding Check(string name, Finding[] needs, Func<string> examine)
    {
        try
        {
            _findings.Add(needs.FirstOrDefault(need => need.Verdict != Verdict.Passed) is { } unmet
                ? new Finding(name, Verdict.Skipped, unmet.Verdict == Verdict.Skipped ? unmet.Detail : $"needs \"{unmet.Check}\" to pass")
                : new Finding(name, Verdict.Passed, examine()));
        }
        catch (InstrumentException error)
        {
            _findings.Add(new Finding(name, Verdict.Failed, error.Message));
        }

        return _findings[^1];
    }
}
