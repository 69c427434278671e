using System.Runtime.CompilerServices;
using System.Text;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Runs.Catalog;

/// <summary>
/// A search as SQL. LIKE knows the two cases only of ASCII letters. So it lets any character pass for one beyond ASCII, and the rows
/// that it finds for such text are compared again here.
/// </summary>
internal static class RunQuery
{
    private const int MostTerms = 64;
    private const string Words =
        "concat_ws(' ', id, name, summary_json ->> 'experiment', circuit_name, dataset_name, submitted_by, tags, note)";
    private const string TagLines = "char(10) || tags || char(10)";

    /// <returns>The sequence numbers of the runs that match, newest first.</returns>
    public static long[] Matching(Database database, RunSearch search)
    {
        if (search.Until <= search.Since)
        {
            throw new BadInputException("until", $"{search.Until:u} is not after since, {search.Since:u}.");
        }

        Term[] terms = TermsOf(search);
        Term[] rechecked = [.. terms.Where(term => !term.Text.EnumerateRunes().All(IsPlain))];
        object[] bounds =
        [
            search.Since ?? DateTimeOffset.MinValue,
            search.Until ?? DateTimeOffset.MaxValue,
            string.Join(' ', search.States.Select(state => state.Word())),
        ];

        // Only our own column expressions go into the statement's text. What the user gave is in its parameters.
        string columns = string.Concat(rechecked.Select(term => $", {term.Column}"));
        string likes = string.Concat(terms.Select((term, index) => $@" AND {term.Column} LIKE {{{bounds.Length + index}}} ESCAPE '\'"));
        FormattableString statement = FormattableStringFactory.Create(
            $$"""
            SELECT sequence{{columns}} FROM run_catalog JOIN jobs ON sequence = job
            WHERE submitted_at >= {0} AND submitted_at < {1} AND ({2} = '' OR instr({2}, state) > 0){{likes}}
            ORDER BY job DESC
            """,
            [.. bounds, .. terms.Select(term => PatternOf(term.Text))]);
        List<long?> rows = database.Query(
            statement,
            row => rechecked.Index().All(term => row.GetString(1 + term.Index).Contains(term.Item.Text, StringComparison.OrdinalIgnoreCase))
                ? row.GetInt64(0)
                : (long?)null);
        return [.. rows.OfType<long>()];
    }

    private static Term[] TermsOf(RunSearch search)
    {
        string[] words = JobOptions.CheckedText(search.Text, "search", Limits.MaxPathLength)
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        Term circuit = new("circuit_name", JobOptions.CheckedText(search.Circuit, "circuit", Limits.MaxPathLength));
        return words.Length + search.Tags.Count <= MostTerms
            ?
            [
                .. search.Circuit is "" ? [] : new[] { circuit },
                .. search.Tags.Select(tag => new Term(TagLines, $"\n{CatalogEntry.CheckedTag(tag)}\n")),
                .. words.Select(word => new Term(Words, word)),
            ]
            : throw new BadInputException("search", $"it has {words.Length + search.Tags.Count} words and tags; the limit is {MostTerms}.");
    }

    /// <summary>A NUL would end the pattern.</summary>
    private static bool IsPlain(Rune character) => character is { IsAscii: true, Value: not 0 };

    private static string PatternOf(string text) => $"%{string.Concat(text.EnumerateRunes().Select(PatternOf))}%";

    private static string PatternOf(Rune character) =>
        !IsPlain(character) ? "_" : character.Value is '%' or '_' or '\\' ? $@"\{character}" : $"{character}";

    /// <summary>Text that must occur in an SQL expression.</summary>
    private sealed record Term(string Column, string Text);
}
