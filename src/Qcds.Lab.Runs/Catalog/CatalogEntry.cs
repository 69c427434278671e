using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Runs.Catalog;

/// <summary>What a run is known by, beside its job's name. A name is empty where the run has no such thing.</summary>
/// <param name="Tags">In the order added. Two that differ only in case are the same tag.</param>
public sealed record CatalogEntry(string CircuitName, string DatasetName, IReadOnlyList<string> Tags, string Note)
{
    public const int MaxTagLength = 64;
    public const int MaxTags = 32;
    public const int MaxNoteLength = 4000;

    private static readonly StringComparer TagComparer = StringComparer.OrdinalIgnoreCase;

    internal static string CheckedTag(string tag) => tag.Trim() switch
    {
        "" => throw new BadInputException("tag", "it is empty."),
        var text when text.Any(char.IsControl) =>
            throw new BadInputException("tag", $"{Require.Quote(tag)} has a line break or another control character."),
        var text => JobOptions.CheckedText(text, "tag", MaxTagLength),
    };

    internal CatalogEntry Tagged(IEnumerable<string> add, IEnumerable<string> remove, string runId)
    {
        string[] tags = [.. Tags.Except(remove, TagComparer).Union(add, TagComparer)];
        return tags.Length <= MaxTags
            ? this with { Tags = tags }
            : throw new BadInputException($"run {runId}", $"it would have {tags.Length} tags; the limit is {MaxTags}.");
    }

    internal CatalogEntry Noted(string text, bool append)
    {
        // Browsers send a line break as CR LF.
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal);
        if (text.Any(character => char.IsControl(character) && character is not ('\n' or '\t')))
        {
            throw new BadInputException("note", $"{Require.Quote(text)} has a control character other than a line break or a tab.");
        }

        string note = append ? string.Join('\n', new[] { Note, text }.Where(part => part is not "")) : text;
        return this with { Note = JobOptions.CheckedText(note, "note", MaxNoteLength) };
    }
}
