using System.Globalization;

namespace Qcds.Lab.VirtualRack.Sources;

/// <summary>What comes out of a source.</summary>
/// <param name="Gate">Null without external pulse modulation; else the level at the TRIG socket that lets the signal out.</param>
public sealed record SourceOutput(bool IsOn, double FrequencyHz, double LevelDbm, bool IsIqModulated, bool IsPulsed, bool? Gate);

/// <summary>The SCPI commands of an SGS100A that the rack emulates, in their short forms. Safe from any thread.</summary>
/// <param name="hasPulseOption">Without it, pulse settings are ignored in silence, as users of real units report.</param>
/// <param name="hasIqOption">Without it, I/Q settings are errors.</param>
/// <param name="hasLoOption">Without it, choosing the local oscillator is an error.</param>
public sealed class EmulatedSource(bool hasPulseOption, bool hasIqOption, bool hasLoOption)
{
    /// <summary>How far its own crystal is from the lab's 10 MHz.</summary>
    private const double OwnReferenceError = 1e-6;

    private const string NoError = "0,\"No error\"";

    private static readonly string[] Switch = ["0", "1"];

    /// <summary>The first choice is the state at power-on.</summary>
    private static readonly Dictionary<string, string[]> Choices = new()
    {
        ["OUTP:STAT"] = Switch,
        ["IQ:STAT"] = Switch,
        ["IQ:WBST"] = Switch,
        ["IQ:IMP:STAT"] = Switch,
        ["PULM:STAT"] = Switch,
        ["PULM:SOUR"] = ["INT", "EXT"],
        ["PULM:POL"] = ["INV", "NORM"],
        ["PULM:TRIG:EXT:IMP"] = ["G50", "G10K"],
        ["CONN:TRIG:OMOD"] = ["SVAL", "SNVAL", "PVO", "PET", "PEMS"],
        ["ROSC:SOUR"] = ["INT", "EXT"],
        ["ROSC:EXT:FREQ"] = ["100MHZ", "10MHZ", "1000MHZ"],
        ["LOSC:SOUR"] = ["EXT", "INT"],
        ["OPM"] = ["BBBY", "NORM"],
    };

    private static readonly Dictionary<string, (double Initial, double Minimum, double Maximum)> Ranges = new()
    {
        ["FREQ"] = (1e9, 1e6, 12.75e9),
        ["POW"] = (-30, -120, 25),
        ["FREQ:OFFS"] = (20e6, -3e9, 3e9),
        ["POW:OFFS"] = (10, -100, 100),
        ["IQ:CRES"] = (6, 0, 80),
    };

    private readonly Lock _lock = new();
    private readonly List<string> _errors = [];
    private readonly Dictionary<string, string> _state = Choices.Select(choice => (choice.Key, choice.Value[0]))
        .Concat(Ranges.Select(range => (range.Key, $"{range.Value.Initial}")))
        .ToDictionary();

    /// <summary>False while the 10 MHz is missing at its reference input.</summary>
    public bool HasReference { get; set; } = true;

    /// <summary>Whether the output has ever been on with nothing to gate it.</summary>
    public bool HasRunUngated { get; private set; }

    /// <summary>Whether it was ever switched to its reference input while it expected another frequency there.</summary>
    public bool HasSoughtWrongReference { get; private set; }

    public SourceOutput Output
    {
        get
        {
            lock (_lock)
            {
                bool locked = HasReference && _state["ROSC:SOUR"] == "EXT" && _state["ROSC:EXT:FREQ"] == "10MHZ";
                bool pulsed = _state["PULM:STAT"] == "1";
                bool hasCarrier = _state["OPM"] == "NORM" && (!hasLoOption || _state["LOSC:SOUR"] == "INT");
                return new SourceOutput(
                    _state["OUTP:STAT"] == "1",
                    hasCarrier ? (NumberOf("FREQ") - NumberOf("FREQ:OFFS")) * (locked ? 1 : 1 + OwnReferenceError) : 0,
                    NumberOf("POW") - NumberOf("POW:OFFS") + (_state["IQ:STAT"] == "1" ? NumberOf("IQ:CRES") : 0),
                    _state["IQ:STAT"] == "1",
                    pulsed,
                    pulsed && _state["PULM:SOUR"] == "EXT" && _state["CONN:TRIG:OMOD"] == "PEMS" ? _state["PULM:POL"] == "NORM" : null);
            }
        }
    }

    /// <returns>The answer to a query; null for a setting, and for a query that fails.</returns>
    public string? Execute(string line)
    {
        string[] words = line.Trim().ToUpperInvariant().Split(' ', 2, StringSplitOptions.TrimEntries);
        string header = words[0].TrimStart(':');
        header = header.StartsWith("SOUR:", StringComparison.Ordinal) ? header["SOUR:".Length..] : header;
        lock (_lock)
        {
            switch (header, words)
            {
                case ("*IDN?", [_]):
                    return "Rohde&Schwarz,SGS100A,emulated,0";
                case ("*CLS", [_]):
                    _errors.Clear();
                    return null;
                case ("SYST:ERR:ALL?", [_]):
                    string errors = _errors.Count == 0 ? NoError : string.Join(',', _errors);
                    _errors.Clear();
                    return errors;
                case ("SYST:SERR?", [_]):
                    return HasReference || _state["ROSC:SOUR"] == "INT" ? NoError : "50,\"External reference missing\"";
                case (['I', 'Q', ':', ..], _) when !hasIqOption:
                case ("LOSC:SOUR" or "LOSC:SOUR?", _) when !hasLoOption:
                    return Fail(-241, "Hardware missing");
                case ([.. var setting, '?'], [_]) when _state.TryGetValue(setting, out string? value):
                    return value;
                case (_, [_, var value]) when _state.ContainsKey(header):
                    return Set(header, value switch { "ON" => "1", "OFF" => "0", _ => value });
                default:
                    return Fail(-113, "Undefined header");
            }
        }
    }

    private string? Set(string header, string value)
    {
        bool legal = Ranges.TryGetValue(header, out var range)
            ? double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= range.Minimum
            && number <= range.Maximum
            : Choices[header].Contains(value);
        if (!legal)
        {
            return Fail(-222, "Data out of range");
        }

        if ((header, value, _state[header]) is ("ROSC:SOUR", "EXT", "INT"))
        {
            // Even a lock that succeeds takes a moment, and leaves its mark in the queue.
            _errors.Add("50,\"External reference out of range or disconnected\"");
            HasSoughtWrongReference |= _state["ROSC:EXT:FREQ"] != "10MHZ";
        }

        if (hasPulseOption || !header.StartsWith("PULM", StringComparison.Ordinal))
        {
            _state[header] = value;
        }

        HasRunUngated |= Output is { IsOn: true, Gate: not true };
        return null;
    }

    private double NumberOf(string header) => double.Parse(_state[header], CultureInfo.InvariantCulture);

    private string? Fail(int code, string text)
    {
        _errors.Add($"{code},\"{text}\"");
        return null;
    }
}
