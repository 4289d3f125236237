<?php
// An app that accepts the launcher's token with Laravel's Encrypter. See docs/launcher.md.
//
//   SSO_CLIENT_ID=… SSO_KEY=… php -S 127.0.0.1:4000 examples/launcher/receiver.php

use Illuminate\Contracts\Encryption\DecryptException;
use Illuminate\Encryption\Encrypter;

// `composer require illuminate/encryption`, or Debian's php-illuminate-encryption.
$composer = __DIR__ . '/vendor/autoload.php';
require is_file($composer) ? $composer : 'Illuminate/Encryption/autoload.php';

function refuse(string $why): never
{
    http_response_code(401);
    exit($why);
}

function decryptToken(string $token): array
{
    // Each is a client_secret or an encryption_key. During a grace period, list the old and the new.
    foreach (explode(',', getenv('SSO_KEY')) as $key) {
        $encrypter = new Encrypter(strlen($key) === 32 ? $key : base64_decode($key), 'AES-256-CBC');
        try {
            // It checks the MAC first. `false` keeps the text away from unserialize().
            return json_decode($encrypter->decrypt($token, false), true);
        } catch (DecryptException $error) {
            continue;
        }
    }
    refuse($error->getMessage());
}

function userOf(string $token): array
{
    $clientId = getenv('SSO_CLIENT_ID');
    $payload = decryptToken($token);
    if ($payload['client_id'] !== $clientId) {
        refuse('The token is for another app.');
    }
    if ($payload['expiry'] <= time()) {
        refuse('The token has expired.');
    }

    // Only Doorwell knows whether it issued the token, and whether the user is still signed in.
    if ($doorwell = getenv('DOORWELL_URL')) {
        $options = ['header' => "Authorization: Bearer $token", 'timeout' => 10];
        $url = "$doorwell/api/v1/sso/verify?client_id=$clientId";
        if (!@file_get_contents($url, false, stream_context_create(['http' => $options]))) {
            refuse('Doorwell did not verify the token.');
        }
    }
    return $payload;
}

header('Content-Type: text/plain; charset=utf-8');
// Add `cookie_secure` on https.
session_start(['cookie_httponly' => true, 'cookie_samesite' => 'Lax', 'use_strict_mode' => true]);

if (parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH) === '/sso') {
    $user = userOf((string) filter_input(INPUT_GET, 'token'));
    session_regenerate_id(true);
    $_SESSION['user'] = $user;
    // The redirect takes the token out of the address bar.
    header('Location: /', true, 303);
    exit;
}

$user = $_SESSION['user'] ?? refuse('Open this app from the launcher.');
echo "Signed in as {$user['name']} <{$user['email']}>";
