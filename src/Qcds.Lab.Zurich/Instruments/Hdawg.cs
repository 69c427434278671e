using System.Collections.Concurrent;
using System.Numerics;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>The HDAWG, which plays both drives and the markers. Outputs that the config does not name are left as they are.</summary>
internal sealed class Hdawg
{
    // Values of triggers/out/n/source.
    private const int FirstChannelMarker = 4;
    private const int SecondChannelMarker = 6;
    private const int AlwaysLow = 18;

    private readonly ZurichSettings _settings;
    private readonly int _coreCount;
    private readonly ConcurrentDictionary<int, double> _offsetVolts = [];

    private bool _listening;

    public Hdawg(DeviceNodes nodes, ZurichSettings settings)
    {
        (Nodes, _settings) = (nodes, settings);
        _coreCount = nodes.DeviceType.EndsWith('4') ? 2 : 4;
        if (settings.Drives.FirstOrDefault(drive => drive.Core >= _coreCount) is { } beyond)
        {
            throw new InstrumentException(
                $"{nodes} has {2 * _coreCount} outputs, but {beyond.Source.Section}.i_output is {beyond.IOutput}.");
        }

        Clocks = new HdawgClocks(nodes, settings, outputs: 2 * _coreCount);
        Memory = new HdawgMemory(nodes, Cores);
    }

    public DeviceNodes Nodes { get; }

    public HdawgClocks Clocks { get; }

    public HdawgMemory Memory { get; }

    public IEnumerable<int> WaveOutputs => Cores.SelectMany(core => new[] { 2 * core, (2 * core) + 1 });

    private IEnumerable<int> Cores => _settings.Drives.Select(drive => drive.Core);

    private IEnumerable<int> MarkOutputs => WaveOutputs.Where(output => _settings.MarkerOn(output) != Markers.None);

    private int SensingOutput => _settings.SensingMarker - 1;

    public bool HasStopped(int core) => Nodes.Integer($"awgs/{core}/enable") == 0;

    public void SwitchOff()
    {
        foreach (int output in WaveOutputs)
        {
            Nodes.SetAndConfirm($"sigouts/{output}/on", 0);
        }

        // A core that is stopped in mid-gate might hold its marker.
        foreach (int output in MarkOutputs)
        {
            Nodes.SetAndConfirm($"triggers/out/{output}/source", AlwaysLow);
        }

        // The sensing marker's output is ours only while we listen, but a process that was killed may have left it so.
        if (Nodes.Integer($"triggers/out/{SensingOutput}/source") == MarkerSourceOf(SensingOutput))
        {
            RouteSensingMarker(false);
        }

        _listening = false;

        // A core refuses "enable" while its pipeliner is on, as LabOne Q may have left it.
        // One that stayed synchronised would hang for the next person who starts it alone.
        foreach (int core in Cores)
        {
            Nodes.Neutralise($"awgs/{core}/pipeliner/reset", 1);
            Nodes.Neutralise($"awgs/{core}/pipeliner/mode", 0);
            Nodes.Neutralise($"awgs/{core}/synchronization/enable", 0);
        }

        Nodes.Link.Sync();
        foreach (int core in Cores)
        {
            Nodes.Set($"awgs/{core}/enable", 0);
        }

        Nodes.Link.Sync();
    }

    /// <summary>Comes before the <see cref="Configuration"/>, since it decides which nodes belong to a core.</summary>
    public void SeparateCores() => Nodes.Neutralise("system/awg/channelgrouping", 0);

    /// <summary>Sets everything that shapes the signal, since the last user may have left it in any state.</summary>
    /// <returns>Steps that can be taken side by side.</returns>
    public Action[] Configuration() =>
    [
        ConfigureCores,
        .. _settings.Drives.SelectMany(drive => new Action[]
        {
            () => ConfigureOutput(drive, 0, drive.IOffsetVolts),
            () => ConfigureOutput(drive, 1, drive.QOffsetVolts),
        }),
    ];

    public void SwitchOn(CancellationToken cancellation)
    {
        foreach (int output in MarkOutputs)
        {
            Nodes.SetAndConfirm($"triggers/out/{output}/source", MarkerSourceOf(output));
        }

        foreach (int output in WaveOutputs)
        {
            Nodes.SetAndConfirm($"sigouts/{output}/on", 1);
        }

        Nodes.Await(
            () => WaveOutputs.All(output => Nodes.Integer($"sigouts/{output}/busy") == 0), "the outputs did not come on", cancellation);
    }

    /// <summary>Gives a core its program, and the sensing marker the output that the program needs.</summary>
    public void LoadProgram(CoreUpload upload, CancellationToken cancellation)
    {
        Memory.LoadProgram(upload, cancellation);
        if (upload.Listens != _listening)
        {
            RouteSensingMarker(upload.Listens);
        }
    }

    /// <returns>Whether one had to change.</returns>
    public bool SetOffsets(DriveSettings drive, Complex volts) =>
        SetOffset(2 * drive.Core, volts.Real) | SetOffset((2 * drive.Core) + 1, volts.Imaginary);

    /// <summary>
    /// The cores wait for each other, so they start on the same sample. A short batch can be over before its start could be read back,
    /// so a core that does not start shows as missing results instead.
    /// </summary>
    public void Start()
    {
        foreach (int core in Cores)
        {
            _ = Nodes.Link.SetIntegerAndConfirm(Nodes.PathOf($"awgs/{core}/enable"), 1);
        }
    }

    /// <summary>Steps that can be taken side by side, with causes before their symptoms.</summary>
    public Action[] HealthChecks(CancellationToken cancellation) =>
        [Clocks.Check, () => ErrorLog.Check(Nodes, cancellation), CheckOverload];

    private static int MarkerSourceOf(int output) => output % 2 == 0 ? FirstChannelMarker : SecondChannelMarker;

    private void RouteSensingMarker(bool listening)
    {
        Nodes.Neutralise($"triggers/out/{SensingOutput}/delay", 0.0);
        Nodes.SetAndConfirm($"triggers/out/{SensingOutput}/source", listening ? MarkerSourceOf(SensingOutput) : AlwaysLow);
        _listening = listening;
    }

    private void CheckOverload()
    {
        foreach (int output in WaveOutputs.Where(output => Nodes.Integer($"sigouts/{output}/over") != 0))
        {
            Nodes.Warn($"Wave {output + 1} is overloaded");
        }
    }

    private void ConfigureCores()
    {
        Nodes.Set("system/synchronization/source", 0);
        Nodes.Set("raw/system/awg/runtimechecks/enable", _settings.Hdawg.DetectGaps ? 1 : 0);
        for (int core = 0; core < _coreCount; core++)
        {
            // A synchronised core that is never started would hold up the others.
            Nodes.Set($"awgs/{core}/synchronization/enable", Cores.Contains(core) ? 1 : 0);
        }

        foreach (int core in Cores)
        {
            Nodes.Set($"awgs/{core}/single", 1);
            Nodes.Neutralise($"awgs/{core}/time", 0);
        }

        foreach (int output in MarkOutputs)
        {
            Nodes.Neutralise($"triggers/out/{output}/delay", 0.0);
        }
    }

    /// <summary>The samples already hold the intermediate frequency and the mixer correction, so they pass through unchanged.</summary>
    private void ConfigureOutput(DriveSettings drive, int channel, double offsetVolts)
    {
        string awg = $"awgs/{drive.Core}/outputs/{channel}";
        int output = (2 * drive.Core) + channel;
        Nodes.Set($"{awg}/modulation/mode", 0);
        Nodes.Neutralise($"{awg}/hold", 0);
        Nodes.Neutralise($"{awg}/amplitude", 1.0);
        Nodes.Set($"{awg}/gains/{channel}", 1.0);
        Nodes.Set($"{awg}/gains/{1 - channel}", 0.0);
        Nodes.Set($"sines/{output}/enables/0", 0);
        Nodes.Set($"sines/{output}/enables/1", 0);
        Nodes.Set($"sigouts/{output}/direct", 0);
        Nodes.Neutralise($"sigouts/{output}/filter", 0);
        Nodes.Neutralise($"sigouts/{output}/precompensation/enable", 0);
        Nodes.Set($"sigouts/{output}/delay", drive.DelaySamples * SampleClock.PeriodSeconds);
        Nodes.SetRange($"sigouts/{output}/range", drive.RangeVolts);
        _offsetVolts.TryRemove(output, out _);
        _ = SetOffset(output, offsetVolts);
    }

    /// <summary>In the node and not in the samples, so that it also nulls the carrier between pulses.</summary>
    private bool SetOffset(int output, double volts)
    {
        if (_offsetVolts.TryGetValue(output, out double held) && held == volts)
        {
            return false;
        }

        Nodes.Set($"sigouts/{output}/offset", volts);
        _offsetVolts[output] = volts;
        return true;
    }
}
