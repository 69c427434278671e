using Google.Protobuf;
using Grpc.Core;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Calibrations;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Calibration;

internal sealed class FitEndpoint : V1.FitService.FitServiceBase, IDisposable
{
    /// <summary>One fit at a time, so that callers cannot take every core from a run.</summary>
    private readonly SemaphoreSlim _turn = new(1);

    public override async Task<V1.FitReport> Fit(V1.FitRequest request, ServerCallContext context)
    {
        FitKind kind = FitKind.Named(request.Kind);
        ImageFormat? format = request.HasFigureFormat ? SharedMessages.ToImageFormat(request.FigureFormat, "figure_format") : null;
        await _turn.WaitAsync(context.CancellationToken);
        try
        {
            return Report(kind, SharedMessages.NameOr(request.Name, "data"), request.Csv, format);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private static V1.FitReport Report(FitKind kind, string name, string csv, ImageFormat? format)
    {
        FitOutcome fit = kind.Fit(csv, name);
        string[] keys = [.. fit.Values.Keys.Order(StringComparer.Ordinal)];
        V1.FitReport report = new()
        {
            Kind = kind.Name,
            Accepted = fit.IsAccepted,
            Values = { keys.ToDictionary(key => key, key => fit.Values[key].Value) },
            Errors = { keys.ToDictionary(key => key, key => fit.Values[key].Error) },
            Covariance = { from row in keys from column in keys select fit.Covariance(row, column) },
            Candidates = { fit.Candidates.Where(double.IsFinite) },
            Notes = { fit.Notes },
            Plots = { fit.Plots.Select(CalibrationMessages.ToMessage) },
        };
        if (!fit.IsAccepted)
        {
            (report.Reason, report.Problem) = (fit.Reason, (V1.FitProblem)fit.Problem);
        }

        if (fit.ReducedChiSquare is { } reduced)
        {
            report.ReducedChiSquare = reduced;
        }

        if (format is not null)
        {
            string title = $"Fit of {Require.Quote(Path.GetFileName(name))}: {kind.Name}";
            report.Figure = ByteString.CopyFrom(FigureImage.Draw(FitFigure.Of(title, fit), format.Value).Bytes);
        }

        return report;
    }
}
