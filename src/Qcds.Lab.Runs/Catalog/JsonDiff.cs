using System.Text.Json;
using System.Text.Json.Nodes;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Runs.Catalog;

/// <summary>One value that two runs do not share.</summary>
/// <param name="Key">Its path, such as layers[3].theta.</param>
/// <param name="First">Null where that run has no such value.</param>
/// <param name="Change">The second minus the first, where both are numbers.</param>
/// <param name="Remark">What the two values alone do not show.</param>
public sealed record Difference(string Key, string? First, string? Second, double? Change = null, string Remark = "");

/// <summary>Where two JSON values differ. A long list, such as a shaped drive's nodes, makes one row.</summary>
internal static class JsonDiff
{
    private const int LongestListByItem = 32;
    private const int LongestListShown = 60;

    public static IEnumerable<Difference> Between(JsonNode? first, JsonNode? second, string path = "") => (first, second) switch
    {
        _ when JsonNode.DeepEquals(first, second) => [],
        (JsonObject one, JsonObject other) => one.Concat(other).Select(field => field.Key).Distinct()
            .SelectMany(key => Between(one[key], other[key], path is "" ? key : $"{path}.{key}")),
        (JsonArray one, JsonArray other) when one.Count == other.Count => one.Count <= LongestListByItem
            ? one.SelectMany((item, index) => Between(item, other[index], $"{path}[{index}]"))
            : [new(path, TextOf(one), TextOf(other), Remark: Summary(one, other))],
        _ => [new(path, TextOf(first), TextOf(second), NumberOf(second) - NumberOf(first))],
    };

    private static string Summary(JsonArray first, JsonArray second)
    {
        int differing = first.Zip(second).Count(pair => !JsonNode.DeepEquals(pair.First, pair.Second));
        double? largest = first.Zip(second).SelectMany(pair => Between(pair.First, pair.Second))
            .Max(difference => difference.Change is { } change ? Math.Abs(change) : (double?)null);
        return $"{differing} of {first.Count} differ{(largest is null ? "" : $", by at most {largest:G3}")}";
    }

    private static double? NumberOf(JsonNode? node) => node?.GetValueKind() == JsonValueKind.Number ? node.Deserialize<double>() : null;

    private static string? TextOf(JsonNode? node) => node switch
    {
        JsonArray list when list.Count > LongestListByItem || list.ToJsonString().Length > LongestListShown => $"a list of {list.Count}",
        JsonObject => "given",
        _ when node?.GetValueKind() == JsonValueKind.String => node.GetValue<string>(),
        _ => node?.ToJsonString(StoredJson.Options),
    };
}
