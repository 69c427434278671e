using System.Collections;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CSharp.RuntimeBinder;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>
/// The link through LabOne's .NET API, zhinst.ziDotNET. That assembly cannot be referenced when we build, so calls are bound late.
/// It has no offline compiler, so programs go through its AWG module.
/// </summary>
internal sealed partial class DotNetLink : ILabOneLink
{
    private const int ApiLevel = 6;
    private const ulong PollTimeoutMilliseconds = 100;

    /// <summary>The module compiles in a thread of its own, and is slow on long programs.</summary>
    private static readonly TimeSpan CompileTime = TimeSpan.FromMinutes(2);

    private readonly dynamic _daq;

    /// <summary>One for each core, kept, since a new module for each upload grows LabOne's memory.</summary>
    private readonly Dictionary<(string Serial, int Core), dynamic> _modules = [];

    private bool _closed;

    public DotNetLink(LabOneSettings settings)
    {
        (_daq, dynamic level) = Load(settings);
        try
        {
            Call("connecting to", $"{settings.Host}:{settings.Port}", () =>
            {
                // Older releases lack the longer overload.
                if (settings.AllowVersionMismatch)
                {
                    _daq.init(settings.Host, (ushort)settings.Port, level, true);
                }
                else
                {
                    _daq.init(settings.Host, (ushort)settings.Port, level);
                }
            });
        }
        catch (InstrumentException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Loads the library without connecting, and gives a client with the API level to open it at.</summary>
    public static (object Client, object ApiLevel) Load(LabOneSettings settings)
    {
        string path = LabOneLibrary.Locate(settings);
        try
        {
            Assembly library = Assembly.LoadFrom(path);
            return (
                Activator.CreateInstance(library.GetType("zhinst.ziDotNET", throwOnError: true)!)!,
                Enum.ToObject(library.GetType("zhinst.ZIAPIVersion_enum", throwOnError: true)!, ApiLevel));
        }
        catch (Exception error) when (error is IOException or BadImageFormatException or TypeLoadException or TargetInvocationException)
        {
            string reason = File.Exists(path) ? error.GetBaseException().Message.Trim().TrimEnd('.') : "there is no such file";
            throw LabOneLibrary.Unusable(settings, path, reason, error);
        }
    }

    public void ConnectDevice(string serial, string deviceInterface) =>
        Call("connecting", serial, () => _daq.connectDevice(serial, deviceInterface, ""));

    public void SetInteger(string path, long value) => Call("setting", path, () => _daq.setInt(path, value));

    public long SetIntegerAndConfirm(string path, long value)
    {
        // Unlike its C twin, this one returns nothing.
        Call("setting", path, () => _daq.syncSetInt(path, value));
        return GetInteger(path);
    }

    public void SetDouble(string path, double value) => Call("setting", path, () => _daq.setDouble(path, value));

    public void SetComplex(string path, Complex value) => Call("setting", path, () => _daq.setComplex(path, value));

    public void SetVector(string path, ushort[] words) => Call("writing", path, () => _daq.setVector(path, words));

    public void SetVector(string path, double[] values) => Call("writing", path, () => _daq.setVector(path, values));

    public void SetVector(string path, string text) => Call("writing", path, () => _daq.setVector(path, text));

    public long GetInteger(string path) => Ask<long>("reading", path, () => _daq.getInt(path));

    public double GetDouble(string path) => Ask<double>("reading", path, () => _daq.getDouble(path));

    public string GetString(string path) => Ask<string>("reading", path, () => _daq.getByte(path));

    public void RequestVector(string path) => Call("reading", path, () => _daq.getAsEvent(path));

    public void Sync() => Call("waiting for", "the devices", () => _daq.sync());

    public void Subscribe(string path) => Call("subscribing to", path, () => _daq.subscribe(path));

    public void Unsubscribe(string path) => Call("unsubscribing from", path, () => _daq.unsubscribe(path));

    public IReadOnlyList<NodeVector> Poll(TimeSpan wait) => Ask("waiting for", "data", () =>
    {
        List<NodeVector> vectors = [];
        foreach (DictionaryEntry node in (IDictionary)_daq.poll(wait.TotalSeconds, PollTimeoutMilliseconds, 0u, 1ul).nodes)
        {
            foreach (dynamic chunk in (IEnumerable)node.Value!)
            {
                foreach (dynamic piece in (IEnumerable?)chunk.vectorData ?? Array.Empty<object>())
                {
                    vectors.Add(Decode((string)node.Key, (byte)piece.flags, (object?)piece.vector?.data));
                }
            }
        }

        return vectors;
    });

    public string LoadProgram(AwgCore core, string source, CancellationToken cancellation) => Ask("programming", core.ToString(), () =>
    {
        const long Pending = -1, Failed = 1, Warned = 2;
        dynamic module = ModuleFor(core);
        long Status(string stage) => module.getInt($"{stage}/status");
        void Await(string stage, Func<bool> done) =>
            Wait.For(done, CompileTime, $"{core}: LabOne's AWG module did not finish {stage}", cancellation);

        module.setByte("compiler/sourcestring", source);
        Await("compiling", () => Status("compiler") != Pending);
        long compiled = Status("compiler");
        string messages = module.getString("compiler/statusstring");
        if (compiled == Failed)
        {
            throw LabOneErrors.CompilerFailure(core, messages);
        }

        Await("uploading", () => Status("elf") is Failed || (Status("elf") is 0 && (double)module.getDouble("progress") >= 1));
        return Status("elf") == Failed ? throw new TransientFaultException($"{core}: LabOne's AWG module failed to upload the program.")
            : compiled == Warned ? messages
            : "";
    });

    public void Dispose()
    {
        if (_closed)
        {
            return;
        }

        _closed = true;
        Action[] steps =
            [.. _modules.Values.Select<dynamic, Action>(module => () => module.clear()), () => _daq.disconnect(), () => _daq.Dispose()];
        foreach (Action step in steps)
        {
            try
            {
                Call("closing", "the connection", step);
            }
            catch (InstrumentException)
            {
                // A connection that is already broken cannot be closed any better.
            }
        }
    }

    private static NodeVector Decode(string path, byte flags, object? data) => data switch
    {
        _ when (flags & 2) != 0 => throw new TransientFaultException($"LabOne reports that the transfer of {path} failed."),
        null => new NodeVector(path, []),
        double[] values => new NodeVector(path, values),
        float[] values => new NodeVector(path, Array.ConvertAll(values, value => (double)value)),
        string text => new NodeVector(path, [], text),
        byte[] bytes => new NodeVector(path, [], Encoding.UTF8.GetString(bytes).TrimEnd('\0')),
        _ => throw new InstrumentException($"LabOne sent {path} as {data.GetType().Name}, which the driver does not know."),
    };

    private static void Call(string verb, string subject, Action call) => Ask(verb, subject, () =>
    {
        call();
        return 0;
    });

    private static T Ask<T>(string verb, string subject, Func<T> call)
    {
        try
        {
            return call();
        }
        catch (RuntimeBinderException error)
        {
            throw new InstrumentException(
                $"LabOne, {verb} {subject}: this release of the .NET API differs from the one that the driver knows ({error.Message}). " +
                "Set zurich.labone.binding = \"c\".",
                error);
        }
        catch (Exception error) when (error.GetType().FullName == "zhinst.ZIException")
        {
            throw LabOneErrors.For(CodeIn(error.Message), $"{verb} {subject}", error.Message, error);
        }
    }

    /// <summary>A ZIException has only text, so the code is read from it, or failing that inferred from its words.</summary>
    public static int CodeIn(string message) =>
        StatusCode().Match(message) is { Success: true } match ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
        : TimedOut().IsMatch(message) ? LabOneErrors.Timeout
        : Disconnected().IsMatch(message) ? LabOneErrors.ConnectionInvalid
        : NoSuchNode().IsMatch(message) ? LabOneErrors.NodeNotFound
        : LabOneErrors.General;

    [GeneratedRegex(@"status code:? ([0-9]{5})\b", RegexOptions.IgnoreCase)]
    private static partial Regex StatusCode();

    [GeneratedRegex("time-?out|timed out", RegexOptions.IgnoreCase)]
    private static partial Regex TimedOut();

    [GeneratedRegex("connection (is )?(invalid|lost|closed|refused|reset)", RegexOptions.IgnoreCase)]
    private static partial Regex Disconnected();

    [GeneratedRegex("(node|path).* not found", RegexOptions.IgnoreCase)]
    private static partial Regex NoSuchNode();

    private dynamic ModuleFor(AwgCore core)
    {
        if (!_modules.TryGetValue((core.Serial, core.Index), out dynamic? module))
        {
            module = _modules[(core.Serial, core.Index)] = _daq.awgModule();
            module.setByte("device", core.Serial);
            module.setInt("index", (long)core.Index);
            module.execute();
        }

        return module;
    }
}
