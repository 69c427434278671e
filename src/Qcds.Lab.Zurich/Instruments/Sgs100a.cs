using System.Globalization;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>
/// A Rohde &amp; Schwarz SGS100A. Every setting is read back, because one for an option that is not fitted can fail silently.
/// </summary>
internal sealed class Sgs100a : IDisposable
{
    private const string Output = ":OUTP:STAT";
    private const string Frequency = ":SOUR:FREQ";
    private const string PulseModulation = ":SOUR:PULM:STAT";
    private const string IqModulation = ":IQ:STAT";
    private const string QueuedErrors = ":SYST:ERR:ALL?";
    private const string LastingErrors = ":SYST:SERR?";
    private const double FrequencyToleranceHz = 1;
    private const double LevelToleranceDb = 0.011;

    private readonly ScpiConnection _scpi;
    private readonly SourceSettings _settings;
    private readonly Notices _notices;
    private double? _frequencyHz;
    private double? _levelDbm;

    /// <summary>Takes over the connection, and makes sure of what is at its other end before anything is set.</summary>
    public Sgs100a(ScpiConnection scpi, SourceSettings settings, Notices notices)
    {
        (_scpi, _settings, _notices) = (scpi, settings, notices);
        try
        {
            Identity = Require.Printable(scpi.Ask("*IDN?"));
            if (!Identity.Contains("SGS100A", StringComparison.OrdinalIgnoreCase))
            {
                throw new InstrumentException(
                    $"{settings}: it answers {Require.Quote(Identity)}, which is no SGS100A. Correct {settings.Section}.host.");
            }

            scpi.Write("*CLS");
        }
        catch (InstrumentException)
        {
            scpi.Dispose();
            throw;
        }
    }

    public string Identity { get; }

    /// <summary>Only the read-back counts here, so that an unrelated error in the queue cannot hide that the output is off.</summary>
    public void SwitchOff()
    {
        _scpi.Write($"{Output} 0");
        Confirm(Output, "0", answer => answer == "0");
    }

    public void SwitchOn() => Set(Output, "1");

    /// <summary>The output must be off.</summary>
    public void ConfigureCarrier()
    {
        ConfigureSignal();
        SetIfFitted(PulseModulation, "0");
    }

    /// <summary>The output must be off: if the gating did not take, the pump would run all the time.</summary>
    public void ConfigurePump(PumpSettings pump)
    {
        const string Remedy = "The pump gate needs pulse modulation, option SGS-K22.";
        ConfigureSignal();
        Tune(pump.FrequencyHz);
        Set(":CONN:TRIG:OMOD", "PEMS", Remedy);
        Set(":SOUR:PULM:SOUR", "EXT", Remedy);
        Set(":SOUR:PULM:POL", "NORM", Remedy);
        Set(":SOUR:PULM:TRIG:EXT:IMP", pump.HighImpedanceGate ? "G10K" : "G50", Remedy);
        Set(PulseModulation, "1", Remedy);
    }

    /// <returns>Whether the frequency had to change.</returns>
    public bool Tune(double frequencyHz)
    {
        if (_frequencyHz == frequencyHz)
        {
            return false;
        }

        Set(Frequency, frequencyHz, FrequencyToleranceHz, frequencyHz > 6e9 ? "Above 6 GHz it needs option SGS-B112 or B112V." : "");
        _frequencyHz = frequencyHz;
        return true;
    }

    /// <returns>Whether the level had to change.</returns>
    public bool SetLevel(double levelDbm)
    {
        if (_levelDbm == levelDbm)
        {
            return false;
        }

        // The last line of defence: a config or a program beyond the limit is refused first.
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levelDbm, _settings.MaxLevelDbm);
        Set(":SOUR:POW", levelDbm, LevelToleranceDb, $"Check {_settings.Section}.level_dbm; the lowest levels need the attenuator option.");
        _levelDbm = levelDbm;
        return true;
    }

    /// <summary>
    /// Comes before any other setting. While a source locks it may queue errors, which would be blamed on the next command, so here
    /// only the read-back and the lasting errors count.
    /// </summary>
    public void LockReference(TimeSpan limit, CancellationToken cancellation)
    {
        void Select(string header, string value)
        {
            _scpi.Write($"{header} {value}");
            Confirm(header, value, answer => answer.Equals(value, StringComparison.OrdinalIgnoreCase));
        }

        if (_settings.ExternalReference)
        {
            // First, or the source would try to lock at whatever frequency it expected before.
            Select(":SOUR:ROSC:EXT:FREQ", "10MHZ");
        }

        Select(":SOUR:ROSC:SOUR", _settings.ExternalReference ? "EXT" : "INT");
        _ = Wait.Until(() => !IsAboutLock(AskErrors(LastingErrors)), limit, cancellation);
        _scpi.Write("*CLS");
        CheckLock();
    }

    /// <summary>After a batch: finds a source that lost its lock, or was reset, switched off or retuned behind our back.</summary>
    public void CheckHealth()
    {
        CheckLock();
        ThrowIfErrors("during the batch", "");
        if (_scpi.Ask($"{Output}?") != "1" || !IsNear(_scpi.Ask($"{Frequency}?"), _frequencyHz.GetValueOrDefault(), FrequencyToleranceHz))
        {
            throw new InstrumentException($"{_settings}: it was switched off or retuned during the batch. Is another program using it?");
        }
    }

    public void Dispose() => _scpi.Dispose();

    private static bool IsNear(string answer, double value, double tolerance) =>
        double.TryParse(answer, CultureInfo.InvariantCulture, out double read) && Math.Abs(read - value) <= tolerance;

    private static bool IsAboutLock(string? errors) =>
        errors is not null
        && (errors.Contains("reference", StringComparison.OrdinalIgnoreCase)
            || errors.Contains("unlock", StringComparison.OrdinalIgnoreCase));

    /// <summary>The queue tells only of what has happened since it was cleared, so not of a cable that was missing all along.</summary>
    private void CheckLock()
    {
        if (AskErrors(LastingErrors) is not { } errors)
        {
            return;
        }

        string report = $"{_settings} reports {Require.Printable(errors)}.";
        if (IsAboutLock(errors))
        {
            throw new InstrumentException($"{report} Check the 10 MHz cable to its REF IN, and {_settings.Section}.external_reference.");
        }

        _notices.Add(report);
    }

    private void ConfigureSignal()
    {
        // In baseband bypass there is no carrier.
        SetIfFitted(":SOUR:OPM", "NORM");

        // Level and frequency are set and read with these added, so a leftover one would defeat both the limit and the read-back.
        SetIfFitted(":SOUR:POW:OFFS", "0");
        SetIfFitted(":SOUR:FREQ:OFFS", "0");

        // Only a unit with option SGS-K90 has the choice.
        SetIfFitted(":SOUR:LOSC:SOUR", "INT");
        _ = SetLevel(_settings.LevelDbm);
        if (!_settings.IqModulation)
        {
            SetIfFitted(IqModulation, "0");
            return;
        }

        string remedy = $"{_settings.Section}.iq_modulation needs option SGS-B106V or B112V.";
        Set(IqModulation, "1", remedy);
        Set(":IQ:WBST", "1", remedy);

        // A source adds its crest factor to the level, which still reads as it was set.
        Set(":SOUR:IQ:CRES", 0, LevelToleranceDb, remedy);

        // The mixer correction is in the samples.
        Set(":SOUR:IQ:IMP:STAT", "0", remedy);
    }

    /// <summary>A unit without the option may refuse the command, and then would not answer the query.</summary>
    private void SetIfFitted(string header, string value)
    {
        _scpi.Write($"{header} {value}");
        if (AskErrors(QueuedErrors) is null)
        {
            Confirm(
                header, value, answer => value == "0" ? IsNear(answer, 0, 0) : answer.Equals(value, StringComparison.OrdinalIgnoreCase));
        }
    }

    private void Set(string header, string value, string remedy = "") =>
        Set(header, value, answer => answer.Equals(value, StringComparison.OrdinalIgnoreCase), remedy);

    private void Set(string header, double value, double tolerance, string remedy) =>
        Set(header, value.ToString("0.###", CultureInfo.InvariantCulture), answer => IsNear(answer, value, tolerance), remedy);

    private void Set(string header, string value, Func<string, bool> took, string remedy)
    {
        _scpi.Write($"{header} {value}");
        ThrowIfErrors($"at \"{header} {value}\"", remedy);
        Confirm(header, value, took, remedy);
    }

    private void Confirm(string header, string value, Func<string, bool> took, string remedy = "")
    {
        if (_scpi.Ask($"{header}?") is var answer && !took(answer))
        {
            throw new InstrumentException(
                $"{_settings}: {header} was set to {value}, but reads {Require.Quote(answer)}. {remedy}".TrimEnd());
        }
    }

    private void ThrowIfErrors(string when, string remedy)
    {
        if (AskErrors(QueuedErrors) is { } errors)
        {
            throw new InstrumentException($"{_settings} reports {Require.Printable(errors)} {when}. {remedy}".TrimEnd());
        }
    }

    private string? AskErrors(string query) => _scpi.Ask(query) is var answer && answer.Split(',')[0] is "0" or "+0" or "" ? null : answer;
}
