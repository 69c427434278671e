using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Service.Web.Drawing;

/// <summary>A figure that can be asked for by name, on the page, in a report or from the command line. It is built only then.</summary>
/// <param name="Description">For readers who cannot see it, and for its place while it has no data.</param>
/// <param name="Version">Differs whenever the picture would, among all figures of this name in the store.</param>
/// <param name="Build">Null until there is data.</param>
internal sealed record FigureCard(string Name, string Description, string Version, Func<CancellationToken, Figure>? Build)
{
    public const int WideWidth = 1160;
    public const int HalfWidth = 570;

    public bool IsWide { get; init; }

    public string Subtitle { get; init; } = "";

    /// <summary>For a figure that takes long to build: how much of that is done.</summary>
    public Func<double?>? Share { get; init; }

    public static string Origin(bool isSimulated) => isSimulated ? "Simulated, not measured" : "Measured";

    /// <summary>Says of each job's figure whose it is, and whether it was measured.</summary>
    public static string SubtitleOf(Job job) =>
        $"{Origin(job.IsSimulated)} · {job.Kind} {job.Id}{(job.Name is "" ? "" : $" · {Require.Quote(job.Name)}")}";

    public Figure ToFigure(CancellationToken cancellation) =>
        Build!(cancellation) with { Subtitle = Subtitle, Width = IsWide ? WideWidth : HalfWidth };
}

/// <summary>Which shot a pulse sheet shows, and what part of it. Null takes the default.</summary>
/// <param name="Envelopes">Leaves out the intermediate frequency.</param>
internal sealed record PulseView(int? Point = null, double? FromNs = null, double? ToNs = null, bool Envelopes = false);
