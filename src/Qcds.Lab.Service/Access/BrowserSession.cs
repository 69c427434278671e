using System.Buffers.Binary;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Qcds.Lab.Service.Web.Pages;

namespace Qcds.Lab.Service.Access;

/// <summary>
/// Lets a browser present a token. Its cookie is the token, sealed with a key that dies with the process: the gate still judges every
/// request, so a removed token stops working at once, and a cookie that strays is of no use over gRPC or after a restart.
/// </summary>
internal sealed class BrowserSession(TokenGate gate, TimeProvider time)
{
    public const string SignInPath = "/sign-in";
    public const string SignOutPath = "/sign-out";

    private const int NonceBytes = 12;
    private const int TagBytes = 16;
    private const int MaxFormBytes = 8192;

    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(7);

    private readonly Lazy<byte[]> _key = new(() => RandomNumberGenerator.GetBytes(32));

    public static bool WantsPage(HttpRequest request) =>
        request.Headers.Accept.ToString().Contains("text/html", StringComparison.OrdinalIgnoreCase);

    /// <summary>After a form, so that reloading the next page does not send it again.</summary>
    public static void Redirect(HttpResponse response, string path) =>
        (response.StatusCode, response.Headers.Location) = (StatusCodes.Status303SeeOther, path);

    public static Task SignOutAsync(HttpContext context)
    {
        context.Response.Cookies.Delete(CookieName(context), Options(context));
        Redirect(context.Response, "/");
        return Task.CompletedTask;
    }

    public async Task SignInAsync(HttpContext context)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MaxFormBytes;
        IFormCollection form = await ReadFormAsync(context.Request);
        (string token, string next) = (form["token"].ToString().Trim(), form["next"].ToString());

        // Browsers read "//host" and "/\host" as other sites.
        next = next is ['/', not ('/' or '\\'), ..] && next.All(character => character is > ' ' and <= '~') ? next : "/";
        if (gate.Identify(token) is null)
        {
            await SignInPage.WriteAsync(context.Response, next, wasWrong: true);
            return;
        }

        context.Response.Cookies.Append(CookieName(context), Seal(token), Options(context));
        Redirect(context.Response, next);
    }

    /// <returns>Null if the cookie is missing, expired, or not one of this process's.</returns>
    public string? TokenOf(HttpContext context)
    {
        if (context.Request.Cookies[CookieName(context)] is not { } cookie
            || !Base64Url.IsValid(cookie, out int length)
            || length < NonceBytes + TagBytes + sizeof(long))
        {
            return null;
        }

        Span<byte> box = Base64Url.DecodeFromChars(cookie);
        Span<byte> content = box[(NonceBytes + TagBytes)..];
        try
        {
            using AesGcm cipher = new(_key.Value, TagBytes);
            cipher.Decrypt(box[..NonceBytes], content, box.Slice(NonceBytes, TagBytes), content);
            return BinaryPrimitives.ReadInt64BigEndian(content) > time.GetUtcNow().UtcTicks
                ? Encoding.UTF8.GetString(content[sizeof(long)..])
                : null;
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    /// <summary>Cookies ignore ports, so two services on one machine need two names.</summary>
    private static string CookieName(HttpContext context) => $"qcds-{context.Connection.LocalPort}";

    private static CookieOptions Options(HttpContext context) =>
        new() { HttpOnly = true, Secure = context.Request.IsHttps, SameSite = SameSiteMode.Lax, Path = "/" };

    /// <summary>What is not a small form holds no token.</summary>
    private static async Task<IFormCollection> ReadFormAsync(HttpRequest request)
    {
        try
        {
            return request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty;
        }
        catch (Exception error) when (error is IOException or InvalidDataException or NotSupportedException)
        {
            return FormCollection.Empty;
        }
    }

    private string Seal(string token)
    {
        Span<byte> box =
            [.. RandomNumberGenerator.GetBytes(NonceBytes), .. new byte[TagBytes + sizeof(long)], .. Encoding.UTF8.GetBytes(token)];
        Span<byte> content = box[(NonceBytes + TagBytes)..];
        BinaryPrimitives.WriteInt64BigEndian(content, (time.GetUtcNow() + Lifetime).UtcTicks);
        using AesGcm cipher = new(_key.Value, TagBytes);
        cipher.Encrypt(box[..NonceBytes], content, content, box.Slice(NonceBytes, TagBytes));
        return Base64Url.EncodeToString(box);
    }
}
