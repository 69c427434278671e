using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

/// <summary>The web page's figures and reports, as files.</summary>
internal static class FigureCommands
{
    private static readonly Argument<string> Id = new("id") { Description = "A job's id, as qcds jobs list shows it." };

    private static readonly Option<string> Out =
        new("--out")
        {
            Description = "A folder, or a .png or .svg file for one figure.",
            HelpName = "PATH",
            DefaultValueFactory = _ => "figures",
        };

    private static readonly Option<string?> Only =
        new("--only") { Description = "Only these figures, such as accuracy,dataset.", HelpName = "NAME,…" };
    private static readonly Option<string?> Format =
        new Option<string?>("--format") { Description = "Default: that of --out, or png." }.AcceptOnlyFromAmong("png", "svg");
    private static readonly Option<int?> Point =
        GlobalOptions.Count("--point", "The pulse sheet's point, from 0. Default: the one with the largest |α|.");
    private static readonly Option<double?> FromNs = GlobalOptions.Number("--from-ns", "Where the pulse sheet starts. Default: 0.");
    private static readonly Option<double?> ToNs =
        GlobalOptions.Number("--to-ns", "Where the pulse sheet ends. Default: after the readout.");
    private static readonly Option<bool> Envelopes =
        new("--envelopes") { Description = "Draw the pulse sheet without the intermediate frequency." };
    private static readonly Option<string?> ReportOut =
        new("--out") { Description = "The file, or a folder for it. Default: report-ID.html.", HelpName = "PATH" };

    public static Command[] All() =>
    [
        new("plot", "Draw figures as PNG or SVG.")
        {
            new QcdsCommand(
                "job",
                "Draw a stored run, calibration, training or comparison.",
                "qcds plot job 20260131-0001 --out figures",
                invocation => PlotAsync(
                    invocation, new() { JobId = invocation.Get(Id), Pulses = ReadPulseView(invocation, invocation.Get(Point)) }))
            { Id, Out, Only, Format, Point, FromNs, ToNs, Envelopes },
            new QcdsCommand(
                "circuit",
                "Draw a circuit's predicted response, probe state and pulse sheet, at the calibration in force.",
                "qcds plot circuit examples/spiral-depth12.circuit.json --only probe --out probe.svg",
                invocation => PlotAsync(invocation, new()
                {
                    Circuit = RunCommands.ReadCircuit(invocation.Get(RunCommands.Circuit)),
                    Pulses = ReadPulseView(invocation, point: null),
                }))
            { RunCommands.Circuit, Out, Only, Format, FromNs, ToNs, Envelopes },
            new QcdsCommand(
                "history",
                "Draw each calibrated value over time.",
                "qcds plot history --out history.png",
                invocation => PlotAsync(invocation, new() { CalibrationHistory = new(), Names = { "history" } }))
            { Out, Format },
        },
        new QcdsCommand("report", "Write a job's results and figures as one HTML file.", "qcds report 20260131-0001", ReportAsync)
        { Id, ReportOut },
    ];

    /// <summary>One file, report.html.</summary>
    public static AsyncServerStreamingCall<V1.FileChunk> Report(this LabClient client, string jobId, CancellationToken cancellation) =>
        new V1.FigureService.FigureServiceClient(client.Calls)
            .ExportReport(new V1.ExportReportRequest { JobId = jobId }, cancellationToken: cancellation);

    private static string SubjectOf(V1.ExportFiguresRequest request) => request switch
    {
        { HasJobId: true } => $"job {request.JobId}",
        { Circuit: { } circuit } => $"circuit {Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(circuit.Json)))}",
        _ => "calibration history",
    };

    private static V1.PulseView ReadPulseView(Invocation invocation, int? point)
    {
        V1.PulseView view = new() { Envelopes = invocation.Get(Envelopes) };
        if (point is not null)
        {
            view.Point = point.Value;
        }

        if (invocation.Get(FromNs) is { } from)
        {
            view.FromNs = from;
        }

        if (invocation.Get(ToNs) is { } to)
        {
            view.ToNs = to;
        }

        return view;
    }

    private static async Task<int> PlotAsync(Invocation invocation, V1.ExportFiguresRequest request)
    {
        string path = invocation.Get(Out) is { Length: > 0 } given ? given : throw new BadInputException(Out.Name, "the path is empty.");
        string? fileFormat = Directory.Exists(path) ? null : Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".png" => "png",
            ".svg" => "svg",
            ".pdf" or ".jpg" or ".jpeg" or ".eps" or ".html" =>
                throw new BadInputException(Out.Name, $"{path} is not a folder, a .png or a .svg file."),
            _ => null,
        };
        string format = invocation.Get(Format) ?? fileFormat ?? "png";
        request.Format = Enum.Parse<V1.ImageFormat>(format, ignoreCase: true);
        request.Names.Add(invocation.Get(Only)?.Split(',', StringSplitOptions.TrimEntries) ?? []);
        if (fileFormat is not null && (request.Names.Count != 1 || format != fileFormat))
        {
            string problem = format != fileFormat
                ? $"does not match --format {format}"
                : "holds one figure. Name it with --only, or give a folder";
            throw new BadInputException(Out.Name, $"{path} {problem}.");
        }

        LabClient client =
            await (request.Circuit is null ? invocation.ConnectToStoreAsync(HostRole.Reader) : invocation.ConnectAsync(HostRole.Reader));
        var call = new V1.FigureService.FigureServiceClient(client.Calls).ExportFigures(request, cancellationToken: invocation.Stop);
        List<string> files = fileFormat is null
            ? await call.SaveUnderAsync(OutputFolder.For("figures", path, SubjectOf(request)))
            : await call.SaveAsAsync(path);
        return files.Count > 0 ? Saved(invocation, files) : throw new BadInputException($"job {request.JobId}", "it has nothing to draw.");
    }

    private static async Task<int> ReportAsync(Invocation invocation)
    {
        string name = $"report-{invocation.Get(Id)}.html";
        string given = invocation.Get(ReportOut) ?? name;
        string path = Directory.Exists(given) || Path.EndsInDirectorySeparator(given) ? Path.Combine(given, name) : given;
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        return Saved(invocation, await client.Report(invocation.Get(Id), invocation.Stop).SaveAsAsync(path));
    }

    private static int Saved(Invocation invocation, List<string> files)
    {
        invocation.Output.Result(new JsonObject { ["files"] = Output.Texts(files) }, files);
        return ExitStatus.Success;
    }
}
