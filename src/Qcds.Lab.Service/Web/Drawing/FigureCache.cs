using Microsoft.Extensions.Caching.Memory;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Rendering;

namespace Qcds.Lab.Service.Web.Drawing;

/// <summary>Draws figures a few at a time and keeps the recent ones, so that a second viewer costs a run next to nothing.</summary>
internal sealed class FigureCache : IDisposable
{
    private const long MostBytes = 32 << 20;

    private readonly MemoryCache _images = new(new MemoryCacheOptions { SizeLimit = MostBytes });

    /// <summary>Two, so that a slow prediction does not hold up the live figures.</summary>
    private readonly SemaphoreSlim _turns = new(2);

    /// <exception cref="BadInputException">There is no such figure, or it has no data yet.</exception>
    public static FigureCard Find(IReadOnlyList<FigureCard> cards, string name) => cards.FirstOrDefault(card => card.Name == name) switch
    {
        null => throw new BadInputException(
            "figure",
            $"{Require.Quote(name)} is unknown here. Use {string.Join(", ", cards.Select(card => card.Name).DefaultIfEmpty("none"))}."),
        { Build: null } => throw new BadInputException("figure", $"{Require.Quote(name)} has no data yet."),
        var card => card,
    };

    public async Task<FigureImage> DrawAsync(FigureCard card, ImageFormat format, CancellationToken cancellation)
    {
        (string, string, ImageFormat) key = (card.Name, card.Version, format);
        if (_images.Get<FigureImage>(key) is { } kept)
        {
            return kept;
        }

        await _turns.WaitAsync(cancellation);
        FigureImage Draw()
        {
            try
            {
                FigureImage image = _images.Get<FigureImage>(key) ?? FigureImage.Draw(card.ToFigure(cancellation), format);
                return _images.Set(key, image, new MemoryCacheEntryOptions { Size = image.Bytes.Length });
            }
            finally
            {
                _turns.Release();
            }
        }

        // Painting cannot be stopped halfway, so a cancelled caller leaves it to end by itself. It keeps its turn until then.
        return await Task.Factory.StartNew(Draw, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .WaitAsync(cancellation);
    }

    public void Dispose()
    {
        _images.Dispose();
        _turns.Dispose();
    }
}
