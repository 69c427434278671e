using System.Numerics;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>One connected LabOne device: its nodes by relative path, and what the HDAWG and the UHFQA do alike.</summary>
internal sealed class DeviceNodes
{
    private static readonly TimeSpan VectorPoll = TimeSpan.FromMilliseconds(2);

    private readonly LinkPool _links;
    private readonly LabOneDevice _device;
    private readonly TimeSpan _timeout;
    private readonly Notices _notices;

    /// <summary>Connects the device, and makes sure of what it is before anything is written to it.</summary>
    public DeviceNodes(LinkPool links, LabOneDevice device, TimeSpan timeout, Notices notices)
    {
        (_links, _device, _timeout, _notices) = (links, device, timeout, notices);
        DeviceType = Link.GetString(PathOf("features/devtype"));
        if (!DeviceType.StartsWith(device.Model, StringComparison.OrdinalIgnoreCase))
        {
            throw new InstrumentException(
                $"{device.Serial} is of type {Require.Quote(DeviceType)}, not {device.Model}. Correct {device.Section}.serial.");
        }

        Options = Link.GetString(PathOf("features/options"));
    }

    /// <summary>The calling thread's connection.</summary>
    public ILabOneLink Link => _links.LinkTo(_device);

    public string DeviceType { get; }

    /// <summary>One a line.</summary>
    public string Options { get; }

    public string Description =>
        $"{DeviceType} {_device.Serial}, " +
        (Options.Split('\n', StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } options
            ? $"options {string.Join(' ', options)}"
            : "no options");

    public string PathOf(string node) => $"/{_device.Serial}/{node}";

    public void Set(string node, long value) => Link.SetInteger(PathOf(node), value);

    public void Set(string node, double value) => Link.SetDouble(PathOf(node), value);

    public void Set(string node, Complex value) => Link.SetComplex(PathOf(node), value);

    /// <summary>
    /// Takes a feature out of the signal path. A device without the option, or a release without the feature, needs nothing.
    /// </summary>
    public void Neutralise(string node, long value) => IfPresent(() => Set(node, value));

    public void Neutralise(string node, double value) => IfPresent(() => Set(node, value));

    /// <summary>For a setting that the device may refuse or round without an error.</summary>
    public void SetAndConfirm(string node, long value)
    {
        if (Link.SetIntegerAndConfirm(PathOf(node), value) is var taken && taken != value)
        {
            throw new InstrumentException($"{this}: {node} was set to {value}, but reads {taken}.");
        }
    }

    /// <summary>A device rounds a range up to the next that it has, which would make every pulse stronger.</summary>
    /// <param name="alsoShownAs">Another reading that means the same range.</param>
    public void SetRange(string node, double volts, double? alsoShownAs = null)
    {
        Set(node, volts);
        Link.Sync();
        double taken = Number(node);
        bool Reads(double shown) => Math.Abs(taken - shown) <= 0.01 * shown;
        if (!Reads(volts) && !Reads(alsoShownAs ?? volts))
        {
            throw new InstrumentException(
                $"{this}: {node} was set to {volts} V, but reads {taken} V. Put a range that the device has in the config.");
        }
    }

    public long Integer(string node) => Link.GetInteger(PathOf(node));

    public double Number(string node) => Link.GetDouble(PathOf(node));

    /// <summary>It drops any other vector that arrives, so it must not be called while results are due.</summary>
    public string TextVector(string node, CancellationToken cancellation)
    {
        NodeVector? vector = null;
        Link.RequestVector(PathOf(node));
        Await(
            () => (vector = Link.Poll(VectorPoll).FirstOrDefault(polled => polled.IsOf(PathOf(node)))) is not null,
            $"{node} did not arrive",
            cancellation);
        return vector!.Text;
    }

    public void Await(Func<bool> done, string failure, CancellationToken cancellation) =>
        Wait.For(done, _timeout, $"{this}: {failure}", cancellation);

    public void LoadProgram(int core, string source, double? sampleRateHz, CancellationToken cancellation)
    {
        AwgCore target = new(_device.Serial, core, DeviceType, Options, sampleRateHz);
        if (Link.LoadProgram(target, source, cancellation) is { Length: > 0 } warnings)
        {
            Warn($"the compiler warns: {Require.Printable(warnings)}");
        }

        // Without this the previous program's "ready" could pass for the new one's.
        Link.Sync();
        Await(() => Integer($"awgs/{core}/ready") == 1, $"core {core} did not accept its program", cancellation);
    }

    public void WriteWave(int core, int index, ushort[] words) => Link.SetVector(PathOf($"awgs/{core}/waveform/waves/{index}"), words);

    public InstrumentException UnlockedClock() => new(
        $"{this}: the clock is not locked to the external reference. Check the 10 MHz cable to its reference input. " +
        $"Only the instrument that supplies the 10 MHz should have {_device.Section}.external_reference = false.");

    /// <summary>After a batch: finds an output that was switched off behind our back.</summary>
    public void RequireOn(IEnumerable<int> outputs)
    {
        if (outputs.FirstOrDefault(output => Integer($"sigouts/{output}/on") == 0, -1) is >= 0 and int off)
        {
            throw new InstrumentException($"{this}: output {off + 1} was switched off during the batch. Is another program using it?");
        }
    }

    public void Warn(string warning) => _notices.Add($"{this}: {warning.TrimEnd('.')}.");

    public override string ToString() => _device.ToString();

    private static void IfPresent(Action set)
    {
        try
        {
            set();
        }
        catch (MissingNodeException)
        {
            // What is not there cannot shape the signal.
        }
    }
}
