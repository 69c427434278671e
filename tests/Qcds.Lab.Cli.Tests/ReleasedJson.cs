using System.Text.Json;

namespace Qcds.Lab.Cli.Tests;

/// <summary>
/// released-json.txt lists each field that a command's --json has been released with, and its type. Additions pass; a removal or a
/// change of type fails. To release what has been added, run the tests with QCDS_RELEASE_SURFACE=1.
/// </summary>
internal static class ReleasedJson
{
    private static readonly string ListPath = Repository.PathOf("tests/released-json.txt");
    private static readonly Lock Listing = new();

    /// <param name="command">The command's words, and what else sets this answer apart from its others.</param>
    public static void Holds(string command, JsonElement answer)
    {
        string prefix = $"qcds {command}: ";
        string[] released;
        lock (Listing)
        {
            if (Environment.GetEnvironmentVariable(ReleasedSurfaceTests.UpdateVariable) is not null)
            {
                IEnumerable<string> now = Fields(answer).Select(field => prefix + field);
                File.WriteAllLines(ListPath, File.ReadLines(ListPath).Union(now).Order(StringComparer.Ordinal).ToList());
            }

            released = [.. File.ReadLines(ListPath).Where(line => line.StartsWith(prefix, StringComparison.Ordinal))];
        }

        Assert.NotEmpty(released);
        string[] broken = [.. Breaks(released.Select(line => line[prefix.Length..]), answer)];
        Assert.True(broken is [], $"A breaking change to qcds {command} --json:\n{string.Join('\n', broken)}");
    }

    /// <summary>Lines such as "runs[].seed number".</summary>
    public static IEnumerable<string> Fields(JsonElement answer) => Fields(answer, "").Distinct();

    /// <summary>A field that was null has shown no type, so it only has to be there.</summary>
    public static IEnumerable<string> Breaks(IEnumerable<string> released, JsonElement answer)
    {
        string[] now = [.. Fields(answer)];
        return released.Except(now).Except(now.Select(field => $"{field[..field.LastIndexOf(' ')]} null"));
    }

    private static IEnumerable<string> Fields(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().SelectMany(field => Member(field.Value, $"{path}.{field.Name}".TrimStart('.'))),

        // Whether there is anything to warn of or to note is no part of the format.
        JsonValueKind.Array when path.Split('.')[^1] is not ("warnings" or "notes") =>
            value.EnumerateArray().SelectMany(item => Member(item, $"{path}[]")),
        _ => [],
    };

    private static IEnumerable<string> Member(JsonElement value, string path)
    {
        string type = value.ValueKind is JsonValueKind.True or JsonValueKind.False ? "boolean" : $"{value.ValueKind}".ToLowerInvariant();
        return Fields(value, path).Prepend($"{path} {type}");
    }
}
