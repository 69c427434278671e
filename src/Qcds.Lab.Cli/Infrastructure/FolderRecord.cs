using System.Security.Cryptography;
using System.Text.Json;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Export;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>
/// What we wrote into a folder, kept there as .qcds-KIND.json. It has each file's digest, because a file that has been changed since
/// is the user's. The Python client keeps the same record.
/// </summary>
internal sealed class FolderRecord
{
    private const string Format = "qcds-folder/1";

    private readonly string _folder;
    private readonly string _path;
    private readonly string? _subject;
    private readonly string[] _kept;

    public FolderRecord(string folder, string kind, string? subject)
    {
        (_folder, _path, _subject) = (folder, Path.Combine(folder, $".qcds-{kind}.json"), subject);
        JsonElement? earlier = Read(_path, Format);
        string[] ours = Member(earlier, "files") is { ValueKind: JsonValueKind.Object } files
            ? [.. files.EnumerateObject().Where(file => IsUnchanged(file.Name, $"{file.Value}")).Select(file => file.Name)]
            : [];
        bool isSameSubject = subject is not null && $"{Member(earlier, "subject")}" == subject;
        _kept = isSameSubject ? ours : [];
        Outdated = isSameSubject ? [] : ours;
    }

    /// <summary>The files that we wrote for another subject.</summary>
    public IReadOnlyList<string> Outdated { get; }

    /// <summary>A compiled program needs no record: its two manifests name all of its other files.</summary>
    public static IEnumerable<string> FilesOfProgram(string folder) =>
    [
        .. Texts(Read(Path.Combine(folder, "program.json"), ProgramFiles.Format))
            .Where(text => text.StartsWith("samples/", StringComparison.Ordinal)),
        .. Texts(Read(Path.Combine(folder, "upload", "manifest.json"), Zurich.Uploads.UploadFiles.Format))
            .Where(Path.HasExtension).Select(text => $"upload/{text}"),
    ];

    public void Save(IEnumerable<string> written)
    {
        Dictionary<string, string> files = _kept.Union(written).Order(StringComparer.Ordinal).ToDictionary(name => name, DigestOf);
        SafeFile.WriteText(_path, JsonSerializer.Serialize(new { Format, Subject = _subject, files }, StoredJson.Indented) + "\n");
    }

    /// <returns>Null unless the file is ours and whole, so that in doubt nothing is removed.</returns>
    private static JsonElement? Read(string path, string format)
    {
        try
        {
            JsonElement file = JsonElement.Parse(File.ReadAllBytes(path));
            return $"{Member(file, "format")}" == format ? file : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    private static JsonElement? Member(JsonElement? parent, string name) =>
        parent is { ValueKind: JsonValueKind.Object } fields && fields.TryGetProperty(name, out JsonElement member) ? member : null;

    private static IEnumerable<string> Texts(JsonElement? value) => value switch
    {
        { ValueKind: JsonValueKind.String } text => [text.GetString()!],
        { ValueKind: JsonValueKind.Array } items => items.EnumerateArray().SelectMany(item => Texts(item)),
        { ValueKind: JsonValueKind.Object } fields => fields.EnumerateObject().SelectMany(field => Texts(field.Value)),
        _ => [],
    };

    private bool IsUnchanged(string name, string digest) =>
        OutputFolder.StaysInside(name) && File.Exists(Path.Combine(_folder, name)) && DigestOf(name) == digest;

    private string DigestOf(string name)
    {
        using FileStream file = File.OpenRead(Path.Combine(_folder, name));
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }
}
