using System.Text;
using System.Text.Json;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Calibrations;

namespace Qcds.Lab.Cli.Commands;

/// <summary>qcds fit: a user's own data, through the fits of the calibration routines.</summary>
internal static class FitCommand
{
    private static readonly Argument<string> Kind =
        new("kind") { Description = $"One of {string.Join(", ", FitKind.All.Select(kind => kind.Name))}." };

    private static readonly Argument<string> Table = new("file")
    {
        Description = "A CSV file with the swept value (prepared, amplitude, delay_ns or frequency_hz) " +
            "and the signal (i and q; magnitude and phase_degrees; signal; or shots and ones).",
    };

    private static readonly Option<string?> Figure =
        new("--figure") { Description = "Draw the data and the fit, as .png or .svg.", HelpName = "PNG" };

    public static Command Create() =>
        new QcdsCommand("fit", "Fit your own data. Nothing is played or stored.", "qcds fit t1 examples/t1.csv --figure t1.png", FitAsync)
        {
            Kind, Table, Figure,
        };

    private static async Task<int> FitAsync(Invocation invocation)
    {
        string path = invocation.Get(Table);
        V1.FitRequest request = new() { Kind = FitKind.Named(invocation.Get(Kind)).Name, Name = path, Csv = TextFile.ReadTable(path) };
        Require.InRange(Encoding.UTF8.GetByteCount(request.Csv), 0, ServiceSettings.MaxMessageBytes - 4096, $"{path}, its size in bytes");
        using ChartFile? chart = ChartFile.OpenIfNamed(invocation.Get(Figure));
        if (chart is not null)
        {
            request.FigureFormat = Enum.Parse<V1.ImageFormat>($"{chart.Format}");
        }

        LabClient client = await invocation.ConnectAsync(HostRole.Reader);
        V1.FitReport report = await new V1.FitService.FitServiceClient(client.Calls).FitAsync(request, cancellationToken: invocation.Stop);
        chart?.Save(report.Figure.Span);
        invocation.Output.Result(ToJson(report), Lines(report));
        if (!report.Accepted)
        {
            invocation.Output.Failure($"{path}: {report.Reason}");
        }

        return report.Accepted ? ExitStatus.Success : ExitStatus.Failure;
    }

    private static JsonObject ToJson(V1.FitReport report)
    {
        string[] keys = [.. report.Values.Keys.Order(StringComparer.Ordinal)];
        JsonObject Keyed(Func<string, int, JsonNode?> value) =>
            new(keys.Select((key, index) => KeyValuePair.Create(key, value(key, index))));
        JsonObject fields = new() { ["kind"] = report.Kind, ["accepted"] = report.Accepted };
        if (!report.Accepted)
        {
            (fields["reason"], fields["problem"]) = (report.Reason, JsonNamingPolicy.KebabCaseLower.ConvertName($"{report.Problem}"));
        }

        fields["values"] = Keyed((key, _) => report.Values[key]);
        fields["errors"] = Keyed((key, _) => report.Errors[key]);
        fields["covariance"] = Keyed((_, row) => Keyed((_, column) => report.Covariance[(row * keys.Length) + column]));
        fields["candidates"] = Output.Numbers(report.Candidates);
        fields["reduced_chi_square"] = report.HasReducedChiSquare ? report.ReducedChiSquare : null;
        fields["notes"] = Output.Texts(report.Notes);
        return fields;
    }

    private static IEnumerable<string> Lines(V1.FitReport report) =>
    [
        $"{report.Kind}: {(report.Accepted ? "accepted" : "rejected")}" +
            (report.HasReducedChiSquare ? $"  (reduced χ² {report.ReducedChiSquare:F2})" : ""),
        .. Output.Table(report.Values.Select(value =>
            new[] { "", value.Key, new Quantity(value.Key, value.Key).Words(value.Value, report.Errors[value.Key]) })),
        .. report.Notes.Select(note => $"  {note}"),
    ];
}
