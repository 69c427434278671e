using System.Text;
using Google.Protobuf;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>
/// What the parts of a running reproduction work with. Each finished step is stored whole, and the tables and figures are made from
/// the steps alone, so a reproduction that goes on just begins again and finds what it has done.
/// </summary>
/// <param name="device">The calibration in force.</param>
public sealed class Workbook(JobContext context, JobStore store, StepJobs jobs, DeviceParameters device, CancellationToken cancellation)
{
    private readonly ReproductionRequest _request = StoredJson.Read<ReproductionRequest>(context.Input.RequestJson);
    private ReproductionSummary _summary = ReproductionSummary.Of(context.Job);

    public Scope Scope => _summary.ToScope();

    public ulong Seed => context.Job.Seed;

    public DeviceParameters Device => device;

    public bool IsSimulated => context.Job.IsSimulated;

    public CancellationToken Cancellation => cancellation;

    public Task<V1.Comparison> CompareAsync(string step, V1.SubmitComparisonRequest request) =>
        StepAsync(step, () => jobs.CompareAsync(context, step, request, cancellation), comparison => comparison.Job);

    public Task<V1.RunDetails> PlayAsync(string step, Experiment experiment, int shots, ulong seed) =>
        StepAsync(step, () => jobs.PlayAsync(context, step, experiment, shots, seed, cancellation), details => details.Run.Job);

    public void Warn(string warning) => context.Commit(job => job.WithWarnings([warning]));

    /// <summary>Cells are numbers and our own names, so none needs quoting. A null is an empty cell.</summary>
    public void WriteTable(string name, string header, IEnumerable<object?[]> rows)
    {
        static string Cell(object? value) => value switch
        {
            double number => double.IsPositiveInfinity(number) ? "inf" : $"{number:G6}",
            bool flag => flag ? "true" : "false",
            _ => $"{value}",
        };
        IEnumerable<string> lines = rows.Select(row => string.Join(',', row.Select(Cell))).Prepend(header);
        Write($"{name}.csv", () => Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => $"{line}\n"))));
    }

    public void WriteFigure(string name, Figure figure)
    {
        figure = figure with { Subtitle = $"{figure.Subtitle} {_summary.ProvenanceOf(context.Job)}".TrimStart() };
        foreach (ImageFormat format in (ImageFormat[])[ImageFormat.Png, ImageFormat.Svg])
        {
            Write($"{name}.{format.Word()}", () => FigureImage.Draw(figure, format).Bytes);
        }
    }

    private void Write(string path, Func<byte[]> content)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!_summary.Files.Contains(path))
        {
            Store(path, Convert.ToBase64String(content()), _summary with { Files = [.. _summary.Files, path] }, warnings: []);
        }
    }

    /// <summary>The stored answer of a step, or one that came with the request, or else the one that is got now.</summary>
    private async Task<T> StepAsync<T>(string step, Func<Task<T>> perform, Func<T, V1.Job> jobOf)
        where T : IMessage<T>, new()
    {
        cancellation.ThrowIfCancellationRequested();
        string path = StepFile.PathOf(step);
        if (_summary.Steps.Contains(step))
        {
            return StepFile.Read<T>(step, store.OutputOf(context.Job, path)!);
        }

        string? earlier = _request.EarlierSteps.GetValueOrDefault(step);
        T answer = earlier is null ? await perform() : StepFile.Read<T>(step, earlier);
        Store(
            path,
            earlier ?? StepFile.ToJson(answer),
            _summary with { Steps = [.. _summary.Steps, step], StepsReused = _summary.StepsReused + (earlier is null ? 0 : 1) },
            earlier is null ? jobOf(answer).Warnings : []);
        return answer;
    }

    private void Store(string path, string content, ReproductionSummary summary, IEnumerable<string> warnings)
    {
        context.Commit(
            job => job.WithWarnings(warnings) with { Done = summary.Steps.Count, SummaryJson = StoredJson.Write(summary), Message = "" },
            connection => JobStore.SaveOutput(connection, context.Job, path, content));
        _summary = summary;
    }
}
