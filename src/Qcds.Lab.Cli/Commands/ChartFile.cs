using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Figures.Rendering;

namespace Qcds.Lab.Cli.Commands;

/// <summary>A PNG or SVG file, by its name's ending. It is opened at once, so that a bad path costs no work.</summary>
internal sealed class ChartFile(string path) : IDisposable
{
    private readonly ImageFormat _format = Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".png" => ImageFormat.Png,
        ".svg" => ImageFormat.Svg,
        _ => throw new BadInputException("--figure", $"{Require.Quote(path)} ends in neither .png nor .svg."),
    };

    private readonly SafeFile _file = new(path);

    public ImageFormat Format => _format;

    public static ChartFile? OpenIfNamed(string? path) => path is null ? null : new ChartFile(path);

    public void Save(Figure figure) => Save(FigureImage.Draw(figure, _format).Bytes);

    public void Save(ReadOnlySpan<byte> image)
    {
        _file.Stream.Write(image);
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();
}
