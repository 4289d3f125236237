import { Module } from '@nestjs/common';
import { AssetsController } from './assets.controller.js';
import { FormGuard } from './form-guard.js';

@Module({ controllers: [AssetsController], providers: [FormGuard], exports: [FormGuard] })
export class PagesModule {}
