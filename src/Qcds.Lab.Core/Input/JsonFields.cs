using System.Diagnostics.CodeAnalysis;
using System.Text.Json;

namespace Qcds.Lab.Core.Input;

/// <summary>Reads one JSON object strictly: a missing, repeated, mistyped or unknown field is refused by its path.</summary>
public sealed class JsonFields
{
    private readonly Dictionary<string, JsonElement> _unread = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _known = [];
    private readonly string _source;
    private readonly string _path;

    private JsonFields(JsonElement element, string source, string path)
    {
        (_source, _path) = (source, path);
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw new BadInputException($"{source} {path}".TrimEnd(), $"expected an object in braces, found {Show(element)}.");
        }

        foreach (JsonProperty property in element.EnumerateObject())
        {
            if (!_unread.TryAdd(property.Name, property.Value))
            {
                throw Fault(Require.Printable(property.Name), "the field appears twice.");
            }
        }
    }

    public static T Parse<T>(string json, string source, Func<JsonFields, T> read)
    {
        if (string.IsNullOrWhiteSpace(json))
        {
            throw new BadInputException(source, "it is empty. Expected a JSON object in braces.");
        }

        JsonDocumentOptions options = new() { MaxDepth = 16, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        try
        {
            using JsonDocument document = JsonDocument.Parse(json.TrimStart('\uFEFF'), options);
            return ReadObject(document.RootElement, source, "", read);
        }
        catch (JsonException error)
        {
            int line = (int)(error.LineNumber ?? 0);
            string[] lines = json.Split('\n');
            string text = lines[Math.Min(line, lines.Length - 1)];
            int from = Math.Clamp((int)(error.BytePositionInLine ?? 0) - 30, 0, text.Length);
            throw new BadInputException(
                $"{source} line {line + 1}",
                $"not valid JSON near {Require.Quote(text[from..].Trim())}: {error.Message.Split(" LineNumber")[0]}");
        }
        catch (InvalidOperationException error) when (error.Source == "System.Text.Json.Rethrowable")
        {
            // A string escape that is not valid Unicode is found only when the string is read.
            throw new BadInputException(source, $"not valid JSON: {error.Message}");
        }
    }

    public void RequireFormat(string expected)
    {
        if (Text("format") is var format && format != expected)
        {
            throw Fault("format", $"{Require.Quote(format)} is not a format that this release reads. It reads \"{expected}\".");
        }
    }

    /// <summary>Whether an optional field is present. A null counts as absent.</summary>
    public bool Has(string name)
    {
        _known.Add(name);
        if (_unread.TryGetValue(name, out JsonElement value) && value.ValueKind == JsonValueKind.Null)
        {
            _unread.Remove(name);
        }

        return _unread.ContainsKey(name);
    }

    public bool IsText(string name) => _unread.TryGetValue(name, out JsonElement value) && value.ValueKind == JsonValueKind.String;

    public double Number(string name)
    {
        JsonElement value = Take(name);
        if (value.ValueKind == JsonValueKind.String)
        {
            throw Fault(name, $"{Show(value)} is text, not a finite number. Write a number without quotes.");
        }

        return value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Fault(name, $"{Show(value)} is not a finite number.");
    }

    public double Number(string name, double minimum, double maximum) => Require.InRange(Number(name), minimum, maximum, FieldName(name));

    public string Text(string name)
    {
        JsonElement value = Take(name);
        return value.ValueKind == JsonValueKind.String ? value.GetString()! : throw Fault(name, $"{Show(value)} is not text in quotes.");
    }

    [SuppressMessage("Naming", "CA1720", Justification = "JSON's name for the type that it reads.")]
    public T Object<T>(string name, Func<JsonFields, T> read) => ReadObject(Take(name), _source, PathOf(name), read);

    public List<T> List<T>(string name, Func<JsonFields, T> read)
    {
        JsonElement value = Take(name);
        return value.ValueKind == JsonValueKind.Array
            ? [.. value.EnumerateArray().Select((item, index) => ReadObject(item, _source, $"{PathOf(name)}[{index}]", read))]
            : throw Fault(name, $"expected a list in brackets, found {Show(value)}.");
    }

    public BadInputException Fault(string name, string problem) => new(FieldName(name), problem);

    private static T ReadObject<T>(JsonElement element, string source, string path, Func<JsonFields, T> read)
    {
        JsonFields fields = new(element, source, path);
        T result = read(fields);
        return fields._unread.Keys.FirstOrDefault() is { } unknown
            ? throw fields.Fault(Require.Printable(unknown), $"unknown field. Known here: {string.Join(", ", fields._known.Distinct())}.")
            : result;
    }

    private static string Show(JsonElement value) => Require.Quote(value.GetRawText().Trim('"'));

    private JsonElement Take(string name)
    {
        _known.Add(name);
        return _unread.Remove(name, out JsonElement value) ? value : throw Fault(name, "the field is missing.");
    }

    private string FieldName(string name) => $"{_source} {PathOf(name)}";

    private string PathOf(string name) => _path.Length == 0 ? name : $"{_path}.{name}";
}
