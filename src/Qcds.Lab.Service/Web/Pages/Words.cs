using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>How the pages put values.</summary>
internal static class Words
{
    public static string Capitalised(string word) => $"{char.ToUpperInvariant(word[0])}{word[1..]}";

    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Accuracy(AccuracyEstimate estimate) => $"{estimate.Accuracy:F4} ± {estimate.Error:F4}";

    /// <summary>Fine enough to be seen counting down.</summary>
    public static string Span(double seconds) => (long)Math.Round(seconds) switch
    {
        < 10 => $"{seconds:0.#} s",
        < 60 and var whole => $"{whole} s",
        < 3600 and var whole => $"{whole / 60} min {whole % 60:00} s",
        var whole => $"{whole / 3600} h {whole / 60 % 60:00} min",
    };
}
