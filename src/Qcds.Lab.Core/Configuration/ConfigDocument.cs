using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Qcds.Lab.Core.Input;
using Tomlyn;
using Tomlyn.Model;

namespace Qcds.Lab.Core.Configuration;

/// <summary>
/// A hardware config with the command line's edits applied. Each part of the product reads its own keys, by their dotted names;
/// <see cref="RejectUnknownKeys"/> then refuses whatever nobody asked for, so that a typo cannot pass for a default.
/// </summary>
public sealed class ConfigDocument
{
    public const string Format = "qcds-config/1";

    private static readonly TomlSerializerOptions Shallow = new() { MaxDepth = 16 };

    private readonly Dictionary<string, (object Value, string Origin)> _entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly SortedDictionary<string, object?> _resolved = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _source;
    private readonly string _toml;

    /// <param name="source">The file's name, for messages.</param>
    /// <param name="edits">Each of the form section.key=value.</param>
    public ConfigDocument(string toml, string source, params IEnumerable<string> edits)
    {
        (_source, _toml) = (source, toml);
        AddTable(ParseToml(toml, source), "");
        foreach (string edit in edits)
        {
            Apply(edit);
        }

        Choice("format", Format, Format);
    }

    /// <summary>Every key asked for so far.</summary>
    public IEnumerable<string> KnownKeys => _resolved.Keys;

    /// <summary>Every key read so far that has a value, defaults included.</summary>
    public IReadOnlyDictionary<string, object> Resolved =>
        new SortedDictionary<string, object>(
            _resolved.Where(entry => entry.Value is not null).ToDictionary(entry => entry.Key, entry => entry.Value!),
            StringComparer.Ordinal);

    /// <param name="path">Null for the built-in simulator, which is every default.</param>
    public static ConfigDocument Load(string? path, params IEnumerable<string> edits) =>
        path is null ? new("", "built-in config", edits) : new(TextFile.ReadDocument(path), path, edits);

    /// <summary>A copy in which these keys are as the file has them. Reading it records nothing here.</summary>
    public ConfigDocument WithoutEdits(params string[] keys)
    {
        ConfigDocument copy = new(_toml, _source);
        foreach (string key in _entries.Keys.Except(keys, StringComparer.OrdinalIgnoreCase))
        {
            copy._entries[key] = _entries[key];
        }

        return copy;
    }

    public bool IsSet(string key) => _entries.ContainsKey(key);

    /// <summary>The key with the file or edit that set it, for messages.</summary>
    public string FieldName(string key) => $"{(_entries.TryGetValue(key, out var entry) ? entry.Origin : _source)} {key}";

    public double Number(string key, double fallback, double minimum, double maximum) => Read(key, fallback, value => value switch
    {
        double number => Require.InRange(number, minimum, maximum, FieldName(key)),
        long whole => Require.InRange(whole, minimum, maximum, FieldName(key)),
        _ => throw WrongType(key, "a number"),
    });

    [SuppressMessage("Naming", "CA1720", Justification = "TOML's name for the type that it reads.")]
    public int Integer(string key, int fallback, int minimum, int maximum) => Read(key, fallback, value => value switch
    {
        long whole => Require.InRange(whole, minimum, maximum, FieldName(key)),
        double number when double.IsInteger(number) => (int)Require.InRange(number, minimum, maximum, FieldName(key)),
        _ => throw WrongType(key, "a whole number"),
    });

    public bool Boolean(string key, bool fallback) =>
        Read(key, fallback, value => value as bool? ?? throw WrongType(key, "true or false"));

    public string Text(string key, string fallback) =>
        Read(key, fallback, value => value as string ?? throw WrongType(key, "text in quotes"));

    public string? OptionalText(string key) => IsSet(key) ? Text(key, "") : Read<string?>(key, null, _ => null);

    /// <summary>A relative path starts at the config's folder if the file gives it, and at the current folder if an edit does.</summary>
    public string? OptionalPath(string key) => OptionalText(key) switch
    {
        null or "" => null,
        var path when _entries[key].Origin == _source => Path.Combine(Path.GetDirectoryName(_source) ?? "", path),
        var path => path,
    };

    /// <summary>One of <paramref name="choices"/>, matched in any letter case.</summary>
    public string Choice(string key, string fallback, params string[] choices) => Read(
        key,
        fallback,
        value => choices.FirstOrDefault(choice => choice.Equals(value as string, StringComparison.OrdinalIgnoreCase))
            ?? throw WrongType(key, string.Join(" or ", choices.Select(choice => $"\"{choice}\""))));

    public void RejectUnknownKeys()
    {
        if (_entries.Keys.FirstOrDefault(key => !_resolved.ContainsKey(key)) is not { } unknown)
        {
            return;
        }

        string section = SectionOf(unknown);
        string[] siblings = [.. _resolved.Keys.Where(key => SectionOf(key) == section).Select(key => key[(key.LastIndexOf('.') + 1)..])];
        string known = section.Length > 0 && siblings.Length > 0
            ? $"[{section}] has {string.Join(", ", siblings)}"
            : $"The sections in use are {string.Join(", ", _resolved.Keys.Select(SectionOf).Where(name => name.Length > 0).Distinct())}";
        throw new BadInputException(Require.Printable(FieldName(unknown)), $"unknown key. {known}.");
    }

    private static string SectionOf(string key) => key[..Math.Max(key.LastIndexOf('.'), 0)].ToLowerInvariant();

    private static TomlTable ParseToml(string toml, string source)
    {
        try
        {
            // The syntax parser, unlike the serializer, refuses a key that is set twice.
            Tomlyn.Parsing.SyntaxParser.ParseStrict(toml, Shallow);
            return TomlSerializer.Deserialize<TomlTable>(toml, Shallow) ?? [];
        }
        catch (TomlException error)
        {
            string reason = error.Diagnostics.Count > 0 ? error.Diagnostics[0].Message : error.Message;
            throw new BadInputException(
                error.Line is { } line ? $"{source} line {line}" : source, $"not valid TOML: {Require.Printable(reason)}");
        }
    }

    private void AddTable(TomlTable table, string prefix)
    {
        foreach ((string key, object value) in table)
        {
            if (value is TomlTable section && prefix.Count('.'.Equals) < Shallow.MaxDepth)
            {
                AddTable(section, $"{prefix}{key}.");
            }
            else if (!_entries.TryAdd(prefix + key, (value, _source)))
            {
                throw new BadInputException(FieldName(prefix + key), "the key is set twice.");
            }
        }
    }

    private void Apply(string edit)
    {
        if (edit.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var text])
        {
            throw new BadInputException("--set", $"{Require.Quote(edit)} is not of the form section.key=value.");
        }

        _entries[key] = (ParseValue(text), "--set");
    }

    /// <summary>A TOML value. Anything else is text, since the shell has usually eaten its quotes.</summary>
    private static object ParseValue(string text)
    {
        try
        {
            return ParseToml($"value = {text}", "--set") is { Count: 1 } table ? table["value"] : text;
        }
        catch (BadInputException)
        {
            // TOML has no ".5", "5." or "NaN".
            return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : text;
        }
    }

    private T Read<T>(string key, T fallback, Func<object, T> convert)
    {
        T value = _entries.TryGetValue(key, out var entry) ? convert(entry.Value) : fallback;
        _resolved[key] = value;
        return value;
    }

    private BadInputException WrongType(string key, string expected)
    {
        string found = _entries[key].Value switch
        {
            string text => Require.Quote(text),
            TomlObject => "a list or table",
            var other => Convert.ToString(other, CultureInfo.InvariantCulture)!,
        };
        return new BadInputException(FieldName(key), $"expected {expected}, found {found}.");
    }
}
