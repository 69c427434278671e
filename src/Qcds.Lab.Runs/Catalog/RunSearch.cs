using System.Globalization;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Runs.Catalog;

/// <summary>Which runs are wanted. Every condition must hold. Text is taken literally, in either case.</summary>
public sealed record RunSearch
{
    private const string DayFormat = "yyyy-MM-dd";

    private static readonly string[] Formats =
    [
        DayFormat,
        .. from separator in new[] { "'T'", " " }
           from clock in new[] { "HH:mm", "HH:mm:ss.FFFFFFF" }
           from zone in new[] { "K", " 'UTC'zzz" }
           select $"{DayFormat}{separator}{clock}{zone}",
    ];

    /// <summary>Each of its words must occur in the run's id, name, experiment, circuit, dataset, submitter, tags or note.</summary>
    public string Text { get; init; } = "";

    /// <summary>The run has all of them.</summary>
    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>Occurs in the circuit's name.</summary>
    public string Circuit { get; init; } = "";

    /// <summary>The run is in one of them. Empty for any.</summary>
    public IReadOnlyList<JobState> States { get; init; } = [];

    /// <summary>Submitted at this time or later.</summary>
    public DateTimeOffset? Since { get; init; }

    /// <summary>Submitted before this time.</summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>Reads a bound as users write it. A day alone stands for its start, or for its end if <paramref name="isEnd"/>.</summary>
    /// <param name="zone">For text that names none.</param>
    /// <returns>Null for no text.</returns>
    public static DateTimeOffset? ParseTime(string? text, string field, TimeZoneInfo zone, bool isEnd)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        // As the lists print a time in UTC itself.
        string zoned = text.EndsWith(" UTC", StringComparison.Ordinal) ? $"{text[..^4]}Z" : text;
        if (!DateTime.TryParseExact(zoned, Formats, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime time)
            || time.Year is < 1900 or > 9998)
        {
            throw new BadInputException(
                field, $"{Require.Quote(text)} is not a date such as 2026-01-31, or a time such as 2026-01-31T14:30 or 2026-01-31T14:30Z.");
        }

        time = isEnd && text.Length == DayFormat.Length ? time.AddDays(1) : time;
        return new DateTimeOffset(time, time.Kind == DateTimeKind.Utc ? TimeSpan.Zero : zone.GetUtcOffset(time));
    }
}
