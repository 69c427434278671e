using Qcds.Lab.Core;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Access;

/// <summary>Knows callers by their tokens. It follows its file, so adding or removing a token needs no restart.</summary>
internal sealed class TokenGate
{
    private static readonly Caller Owner = new("", Role.Operator);

    private readonly string? _path;
    private Loaded? _loaded;

    private TokenGate(string? path, string? ownToken) => (_path, OwnToken) = (path, ownToken);

    /// <summary>The one token of a command's own host, which lasts as long as the command.</summary>
    public string? OwnToken { get; }

    /// <summary>False on a loopback service that has no tokens, where every caller is an operator.</summary>
    public bool WantsTokens => _path is not null || OwnToken is not null;

    public static TokenGate Create(ServiceSettings settings, bool isServer)
    {
        if (settings.TokensPath is null || !isServer)
        {
            return new TokenGate(null, settings.TokensPath is null ? null : TokenFile.NewToken());
        }

        _ = TokenFile.Read(settings.TokensPath);
        return new TokenGate(settings.TokensPath, null);
    }

    /// <returns>Null for a missing or wrong token.</returns>
    public Caller? Identify(string? token) => (WantsTokens, token) switch
    {
        (false, _) => Owner,
        (_, null) => null,

        // Digests are compared, not tokens, so the time taken says nothing useful.
        _ when OwnToken is not null => TokenFile.DigestOf(token) == TokenFile.DigestOf(OwnToken) ? Owner : null,
        _ => Callers()[TokenFile.DigestOf(token)].FirstOrDefault(),
    };

    private ILookup<string, Caller> Callers()
    {
        FileInfo file = new(_path!);
        (DateTime, long) stamp = (file.LastWriteTimeUtc, file.Exists ? file.Length : -1);
        if (_loaded is { } loaded && loaded.Stamp == stamp)
        {
            return loaded.Callers;
        }

        List<(string Digest, Caller Caller)> entries;
        try
        {
            entries = TokenFile.Read(_path!);
        }
        catch (BadInputException)
        {
            // A file that has gone or been spoiled lets nobody in.
            entries = [];
        }

        return (_loaded = new Loaded(stamp, entries.ToLookup(entry => entry.Digest, entry => entry.Caller))).Callers;
    }

    private sealed record Loaded((DateTime, long) Stamp, ILookup<string, Caller> Callers);
}
