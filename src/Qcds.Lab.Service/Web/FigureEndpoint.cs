using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Endpoints;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using Qcds.Lab.Service.Web.Views;

namespace Qcds.Lab.Service.Web;

internal sealed class FigureEndpoint(
    JobStore jobs,
    JobViews views,
    CalibrationCards calibrationCards,
    ICalibrationSource calibrations,
    PulseSettings pulses,
    FigureCache figures,
    JobPage page,
    LongCalls calls,
    FileSender files) : V1.FigureService.FigureServiceBase
{
    public override async Task ExportFigures(
        V1.ExportFiguresRequest request, IServerStreamWriter<V1.FileChunk> responseStream, ServerCallContext context)
    {
        ImageFormat format = SharedMessages.ToImageFormat(request.Format, "format");
        IReadOnlyList<FigureCard> cards = CardsOf(request);
        List<OutputFile> images = [];

        // All are drawn before any is sent, so that a refusal leaves the caller no part of a set.
        List<FigureCard> wanted = request.Names.Count > 0
            ? [.. request.Names.Distinct().Select(name => FigureCache.Find(cards, name))]
            : [.. cards.Where(card => card.Build is not null)];
        foreach (FigureCard card in wanted)
        {
            Drawing(context, card, wanted);
            FigureImage image = await figures.DrawAsync(card, format, context.CancellationToken);
            images.Add(new OutputFile($"{card.Name}.{format.Word()}", stream => stream.Write(image.Bytes)));
        }

        await files.SendAsync(images, responseStream, context);
    }

    public override async Task ExportReport(
        V1.ExportReportRequest request, IServerStreamWriter<V1.FileChunk> responseStream, ServerCallContext context)
    {
        OutputFile report =
            await page.ReportAsync(jobs.Get(request.JobId), context.CancellationToken, (card, all) => Drawing(context, card, all));
        await files.SendAsync([report], responseStream, context);
    }

    private void Drawing(ServerCallContext context, FigureCard card, List<FigureCard> all) =>
        calls.Doing(context, $"drawing {card.Name}, figure {all.IndexOf(card) + 1} of {all.Count}", card.Share);

    private IReadOnlyList<FigureCard> CardsOf(V1.ExportFiguresRequest request)
    {
        V1.PulseView asked = request.Pulses ?? new V1.PulseView();
        PulseView view = new(
            asked.HasPoint ? asked.Point : null, asked.HasFromNs ? asked.FromNs : null, asked.HasToNs ? asked.ToNs : null, asked.Envelopes);
        return request switch
        {
            { HasJobId: true } => views.Of(jobs.Get(request.JobId), view).Cards,
            { Circuit: { } circuit } => CardsOf(SharedMessages.ToCircuit(circuit), view),
            { CalibrationHistory: not null } => [calibrationCards.History()],
            _ => throw new BadInputException("subject", "it is missing. Give a job_id, a circuit or calibration_history."),
        };
    }

    /// <summary>A circuit that is not stored has nothing to be recognised by, so it is drawn anew each time.</summary>
    private FigureCard[] CardsOf(Circuit circuit, PulseView view) =>
        new CircuitCards(calibrations.Current, pulses, Require.Quote(Path.GetFileName(circuit.Source)), $"{Guid.NewGuid()}")
            .Of(circuit, view);
}
