using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Web.Drawing;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>The pieces that several pages are made of.</summary>
internal static class Parts
{
    public static string UrlOf(Job job) => $"/jobs/{job.Id}";

    /// <summary>The page's script turns it into the reader's own time.</summary>
    public static Html Time(DateTimeOffset time) =>
        $"""<time datetime="{time.UtcDateTime:s}Z">{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC</time>""";

    public static Html Badge(Enum state) => $"""<span class="badge {state.Word()}">{state.Word()}</span>""";

    public static Html? Simulated(bool isSimulated) => Html.If(isSimulated, $"""<span class="badge simulated">simulated</span>""");

    public static Html Tile(string id, string label, Html value, Html? detail = null) =>
        $"""<div class="tile" id="{id}"><div class="label">{label}</div><div class="value">{value}</div><div class="detail">{detail}</div></div>""";

    /// <param name="tone">"error", "warning" or empty.</param>
    public static Html Notice(string tone, Html text) => $"""<p class="notice {tone}">{text}</p>""";

    public static Html Warnings(IEnumerable<string> warnings) =>
        $"""<div id="warnings">{warnings.Select(warning => Notice("warning", $"{warning}"))}</div>""";

    public static Html Link(string address, string label, bool isCurrent = false) =>
        $"""<a href="{address}" aria-current="{(isCurrent ? "true" : "false")}">{label}</a>""";

    /// <summary>A row of links that look like buttons.</summary>
    public static Html Choices(string label, params IEnumerable<Html?> links) =>
        $"""<nav class="choices" aria-label="{label}">{links}</nav>""";

    /// <summary>For a list that comes a page at a time. Null leaves a link out.</summary>
    public static Html Pager(string? newest, string? older) =>
        Choices("Pages", newest is null ? null : Link(newest, "Newest"), older is null ? null : Link(older, "Older"));

    public static Html Progress(Job job) =>
        $"""<progress max="{Math.Max(job.Total, 1)}" value="{job.Done}" aria-label="Progress"></progress>""";

    /// <param name="question">Asked before the action, if given.</param>
    public static Html Button(string action, string label, string? question = null, string style = "") =>
        $"""<form method="post" action="{action}" data-confirm="{question}"><button class="{style}">{label}</button></form>""";

    public static Html Cancel(Job job) =>
        Button($"{UrlOf(job)}/cancel", "Cancel", $"Cancel {job.Kind} {job.Id}? What it has stored is kept.", "danger");

    public static Html Table(string[] columns, IEnumerable<Html> rows) =>
        $"""
        <div class="table"><table>
        <thead><tr>{columns.Select(name => Html.Of($"""<th scope="col">{name}</th>"""))}</tr></thead>
        <tbody>{rows.Select(row => row.WithCellLabels(columns))}</tbody>
        </table></div>
        """;

    /// <summary>Names and values. A pair without a value is left out.</summary>
    public static Html Facts(params IEnumerable<(string Name, Html? Value)> facts) =>
        $"""
        <dl class="facts">{facts.Select(fact => Html.If(fact.Value is not null, $"<div><dt>{fact.Name}</dt><dd>{fact.Value}</dd></div>"))}</dl>
        """;

    public static Html Frame(FigureCard card, Html content) =>
        $"""<figure id="figure-{card.Name}" class="{(card.IsWide ? "wide" : "half")}">{content}</figure>""";

    public static Html Absent(FigureCard card, string reason) =>
        Frame(card, $"""<p class="absent"><b>{card.Description}</b>{reason}</p>""");

    /// <param name="folder">The address of its images, up to their name.</param>
    /// <param name="more">Goes beside the links to them.</param>
    public static Html Figure(FigureCard card, string folder, Html? more = null, string query = "", Html? attributes = null) => Frame(
        card,
        $"""
        <img src="{folder}/{card.Name}.png?v={Uri.EscapeDataString(card.Version)}{query}" alt="{card.Description}. {card.Subtitle}" {attributes}>
        <figcaption>
        {more}
        <a href="{folder}/{card.Name}.png?download{query}" download>PNG</a>
        <a href="{folder}/{card.Name}.svg?download{query}" download>SVG</a>
        </figcaption>
        """);
}
