using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Listenings;
using Qcds.Lab.Service.Web.Pages;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Views;

/// <summary>What a listening shows where a labelled run has its accuracy.</summary>
internal static class ListeningTiles
{
    public static string ResultOf(ListeningSummary heard) =>
        heard.Share is { } share ? $"share of B {share.ShareB:F4} ± {share.Error:F4}" : $"listening, {heard.Ones:N0} ones";

    public static Html Of(ListeningSummary heard, Job job)
    {
        string label = job.IsSimulated ? "Share of class B, simulated" : "Share of class B";
        Html first = heard.Share is { } share
            ? Tile(
                "share", label, $"{share.ShareB:F4} ± {share.Error:F4}", $"95% interval {share.IntervalLow:F4} to {share.IntervalHigh:F4}")
            : Tile("share", label, $"–", $"once there are shots, and a confusion to undo");
        Html? fraction = Html.If(heard.Shots > 0, $"a fraction of {(double)heard.Ones / heard.Shots:F4}, uncorrected");
        return $"{first}{Tile("ones", "Ones", $"{heard.Ones:N0}", fraction)}";
    }

    public static (string, Html?)[] Facts(ListeningSummary heard) =>
    [
        ("Confusion", heard.Confusion is { Rates: var rates } used
            ? Html.Of($"pA {rates.PA:F4} ± {rates.PAError:F4}, pB {rates.PB:F4} ± {rates.PBError:F4}, {used.Origin}")
            : null),
        ("Sensing marker", Html.If(heard.Shots > 0, $"{heard.WindowNs:0.###} ns, from {heard.WindowStartNs:0.###} ns into each shot")),
    ];
}
